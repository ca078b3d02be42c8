// Git's wildcards. They match bytes and do not expand braces. A malformed pattern matches nothing.

import { PatternSet } from '../pattern/pattern-set';
import { ANY_CHARACTER, CLASS, GLOBSTAR, Segment, STAR } from '../pattern/segment';
import { type ByteString, lowerAscii } from '../system/text';

const NAMED_CLASSES = new Map(
  Object.entries({
    alnum: /[a-zA-Z0-9]/,
    alpha: /[a-zA-Z]/,
    blank: /[ \t]/,
    cntrl: /[^ -~\x80-\xff]/,
    digit: /[0-9]/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t\n\r]/,
    upper: /[A-Z]/,
    xdigit: /[a-fA-F0-9]/,
  }),
);

/** Parses the character class that opens at `start`. */
function readClass(
  pattern: ByteString,
  start: number,
  ignoresCase: boolean,
): { source: string; end: number } | undefined {
  const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const first = start + (negated ? 2 : 1);
  const members = new Set<number>();
  const addWhere = (isMember: (byte: number) => boolean): void => {
    for (let byte = 0; byte < 256; byte++) {
      const isCapital = byte >= 0x41 && byte <= 0x5a;
      if (isMember(byte)) members.add(ignoresCase && isCapital ? byte + 0x20 : byte);
    }
  };
  let at = first;
  const takeByte = (): number => {
    if (pattern[at] === '\\') at++;
    return pattern.charCodeAt(at++);
  };

  for (let low: number | undefined; at === first || pattern[at] !== ']'; ) {
    if (at >= pattern.length) return undefined;
    const named = pattern[at] === '[' ? /^\[:([^\]]*):\]/.exec(pattern.slice(at)) : null;
    if (named) {
      const expression = NAMED_CLASSES.get(named[1]);
      if (!expression) return undefined;
      addWhere((byte) => expression.test(String.fromCharCode(byte)));
      at += named[0].length;
      low = undefined;
    } else if (pattern[at] === '-' && low !== undefined && pattern[at + 1] !== ']') {
      at++;
      const [from, to] = [low, takeByte()];
      addWhere((byte) => byte >= from && byte <= to);
      low = undefined;
    } else {
      low = takeByte();
      members.add(low);
    }
  }
  const escapes = [...members].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`);
  return { source: `[${negated ? '^' : ''}${escapes.join('')}]`, end: at + 1 };
}

/**
 * Parses a git wildcard pattern into its slash-separated segments. Returns undefined if the pattern
 * is malformed.
 */
export function parseWildcards(pattern: ByteString, ignoresCase: boolean): Segment[] | undefined {
  const matchMode = { isUnicode: false, ignoresCase };
  const fold = (text: ByteString): ByteString => (ignoresCase ? lowerAscii(text) : text);
  // Fast path: most patterns are a single name whose only wildcards are single stars.
  if (!/[\\/[?]|\*\*/.test(pattern))
    return [new Segment(fold(pattern).replaceAll('*', STAR), [], matchMode)];

  const segments: Segment[] = [];
  let text = '';
  let classes: string[] = [];
  const endSegment = (mayMatchZero: boolean, isLast: boolean): void => {
    if (/^\0\0+$/.test(text)) {
      const anyName = new Segment(STAR, [], matchMode);
      if (!mayMatchZero) segments.push(anyName);
      if (segments.at(-1) !== GLOBSTAR) segments.push(GLOBSTAR);
      if (isLast) segments.push(anyName);
    } else {
      segments.push(new Segment(text, classes, matchMode));
    }
    text = '';
    classes = [];
  };

  for (let at = 0; at < pattern.length; ) {
    const plain = pattern.slice(at).split(/[\\/[*?]/, 1)[0];
    text += fold(plain);
    at += plain.length;
    if (at === pattern.length) break;

    const isEscaped = pattern[at] === '\\';
    if (isEscaped && ++at === pattern.length) return undefined;
    const character = pattern[at++];
    if (character === '/') {
      endSegment(!isEscaped, false);
    } else if (isEscaped || character === '*') {
      text += isEscaped ? character : STAR;
    } else {
      const found =
        character === '?'
          ? { source: ANY_CHARACTER, end: at }
          : readClass(pattern, at - 1, ignoresCase);
      if (!found) return undefined;
      classes.push(found.source);
      text += CLASS;
      at = found.end;
    }
  }
  endSegment(true, true);
  return segments;
}

/** Whether a whole path matches a pattern. */
export function matchesPath(pattern: ByteString, path: ByteString, ignoresCase: boolean): boolean {
  const segments = parseWildcards(pattern, ignoresCase);
  const names = path.split('/');
  const last = names.pop() as ByteString;
  const start = PatternSet.of(segments ? [{ segments, directoriesOnly: false }] : []);
  return names.reduce((set, name) => set.below(name), start).matching(last, false).length > 0;
}
