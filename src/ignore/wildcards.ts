// Git's wildcards. They match bytes and do not expand braces. A malformed pattern matches nothing.

import { type Literal, literalIn } from '../model/literals';
import { type ByteString, caseFoldTable, lowerAscii } from '../system/text';

/** In a segment's text, these stand for wildcards. No name can hold them. */
const STAR = '\0';
const CLASS = '/';
const WILDCARD = /[\0/]/;
const STAR_CODE = 0;
const CLASS_CODE = 0x2f;

/** Maps each byte to itself: the fold table for case-sensitive matching. */
const IDENTITY = caseFoldTable(false);
const ANY_BYTE = IDENTITY.map(() => 1);
const NO_CLASSES: readonly Uint8Array[] = [];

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

/** Reads the class that opens at `start`. */
function readClass(
  pattern: ByteString,
  start: number,
  fold: Uint8Array,
): { table: Uint8Array; end: number } | undefined {
  const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const first = start + (negated ? 2 : 1);
  const table = new Uint8Array(256);
  const addWhere = (isMember: (byte: number) => boolean): void => {
    for (const byte of IDENTITY) if (isMember(byte)) table[fold[byte]] = 1;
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
      const members = NAMED_CLASSES.get(named[1]);
      if (!members) return undefined;
      addWhere((byte) => members.test(String.fromCharCode(byte)));
      at += named[0].length;
      low = undefined;
    } else if (pattern[at] === '-' && low !== undefined && pattern[at + 1] !== ']') {
      at++;
      const [from, to] = [low, takeByte()];
      addWhere((byte) => byte >= from && byte <= to);
      low = undefined;
    } else {
      low = takeByte();
      table[low] = 1;
    }
  }
  return { table: negated ? table.map((isMember) => 1 - isMember) : table, end: at + 1 };
}

function pairBit(first: number, second: number): number {
  return 1 << (((first | 0x20) * 7 + (second | 0x20)) & 31);
}

/** A name to be matched. */
export class Name {
  /**
   * A Bloom filter of the pairs of adjacent bytes, ignoring case. One comparison with it rules out
   * most patterns.
   */
  readonly pairs: number;

  constructor(
    readonly bytes: Uint8Array,
    readonly start = 0,
    readonly end: number = bytes.length,
  ) {
    let pairs = 0;
    for (let at = start + 1; at < end; at++) pairs |= pairBit(bytes[at - 1], bytes[at]);
    this.pairs = pairs;
  }
}

/** The pattern for one name. */
export class Segment {
  /** A literal that every matching name contains. */
  readonly literal: Literal;
  /** Where the text after the last star begins. */
  private readonly tailStart: number;

  constructor(
    /** Literal bytes, already case-folded, with STAR and CLASS for the wildcards. */
    readonly text: ByteString,
    /** For each position in `text` that holds a CLASS, a table of the bytes that it matches. */
    private readonly classes: readonly Uint8Array[],
    readonly fold: Uint8Array,
  ) {
    this.tailStart = text.lastIndexOf(STAR) + 1;
    this.literal = literalIn(text.split(WILDCARD));
  }

  /** The bits of `Name.pairs` that every matching name has. */
  get pairs(): number {
    const runs = this.text.split(WILDCARD);
    return runs.reduce((pairs, run) => pairs | new Name(Buffer.from(run, 'latin1')).pairs, 0);
  }

  /** The byte that every match has first (0) or last (-1), if there is one. */
  byteAt(end: 0 | -1): number | undefined {
    const character = this.text.at(end);
    return character === STAR || character === CLASS ? undefined : character?.charCodeAt(0);
  }

  /** Whether every name that has `literal` is a match. */
  get isLiteral(): boolean {
    // An escaped capital is not folded, and so matches nothing.
    return (this.fold === IDENTITY ? /^\0?[^\0/]+\0?$/ : /^\0?[ -.0-@[-~]+\0?$/).test(this.text);
  }

  textWithStarsFor(runs: RegExp): ByteString {
    return this.text.replace(runs, STAR);
  }

  matches({ bytes, start, end }: Name): boolean {
    const { text, tailStart, classes, fold } = this;
    if (tailStart === 0 && text.length !== end - start) return false;
    const tailAt = end - (text.length - tailStart);
    // Only the most recent star backtracks, so the cost is at most the product of the lengths.
    let afterStar = 0;
    let retryAt = 0;
    for (let next = 0, at = start; next < text.length; ) {
      const wanted = text.charCodeAt(next++);
      if (wanted === STAR_CODE) {
        if (at > tailAt) return false;
        // The last star matches everything before the tail, so it never backtracks.
        afterStar = next === tailStart ? 0 : next;
        retryAt = at;
        if (next === tailStart) at = tailAt;
        continue;
      }
      if (at === end) return false;
      const byte = fold[bytes[at++]];
      if (wanted === CLASS_CODE ? classes[next - 1][byte] === 1 : wanted === byte) continue;
      if (afterStar === 0) return false;
      next = afterStar;
      at = ++retryAt;
    }
    return true;
  }
}

/** Stands in a path pattern for any number of directories, or none. It is never last. */
export const ANY_DIRECTORIES = new Segment(STAR, NO_CLASSES, IDENTITY);
const ANY_NAME = new Segment(STAR, NO_CLASSES, IDENTITY);

/** Splits a pattern at its slashes. Returns undefined if it is malformed. */
export function parseWildcards(pattern: ByteString, fold: Uint8Array): Segment[] | undefined {
  // Fast path: most patterns are a single name whose only wildcards are single stars.
  if (!/[\\/[?]|\*\*/.test(pattern)) {
    const folded = fold === IDENTITY ? pattern : lowerAscii(pattern);
    return [new Segment(folded.replaceAll('*', STAR), NO_CLASSES, fold)];
  }
  const segments: Segment[] = [];
  let text = '';
  let classes: Uint8Array[] = [];
  const endSegment = (mayMatchZero: boolean, isLast: boolean): void => {
    if (!/^\0\0+$/.test(text)) segments.push(new Segment(text, classes, fold));
    else if (isLast) segments.push(ANY_DIRECTORIES, ANY_NAME);
    else segments.push(...(mayMatchZero ? [] : [ANY_NAME]), ANY_DIRECTORIES);
    text = '';
    classes = [];
  };

  for (let at = 0; at < pattern.length; ) {
    const plain = pattern.slice(at).split(/[\\/[*?]/, 1)[0];
    text += fold === IDENTITY ? plain : lowerAscii(plain);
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
        character === '?' ? { table: ANY_BYTE, end: at } : readClass(pattern, at - 1, fold);
      if (!found) return undefined;
      classes[text.length] = found.table;
      text += CLASS;
      at = found.end;
    }
  }
  endSegment(true, true);
  return segments;
}
