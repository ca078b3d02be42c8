// Git's wildcards. They work on bytes, know no braces, and a malformed pattern matches nothing.
import { folding } from '../core/folding';
import { type Stops, stopAtNames } from '../core/stops';
import type { ByteString } from '../core/text';

const STAR = -1;
/** A byte that must be there, a star, or a table of the bytes that may be there. */
type Token = number | Uint8Array;

const BYTES = folding(false);
const ANY_BYTE = BYTES.map(() => 1);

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

function isByte(token: Token | undefined): token is number {
  return typeof token === 'number' && token !== STAR;
}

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
    for (const byte of BYTES) if (isMember(byte)) table[fold[byte]] = 1;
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
  /** A bit for each pair of neighbouring bytes, in either case. One test of it rules out most patterns. */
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
  /** Where the tokens after the last star begin. */
  private readonly tailStart: number;
  private readonly pairs: number = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly fold: Uint8Array,
  ) {
    this.tailStart = tokens.lastIndexOf(STAR) + 1;
    for (const [at, second] of tokens.entries()) {
      const first = tokens[at - 1];
      if (isByte(first) && isByte(second)) this.pairs |= pairBit(first, second);
    }
  }

  /** The byte that every match has first (0) or last (-1), if there is one. */
  byteAt(end: 0 | -1): number | undefined {
    const token = this.tokens.at(end);
    return isByte(token) ? token : undefined;
  }

  /** Stops at every name that it might match. */
  get stops(): Stops {
    const fixedTexts = [''];
    for (const token of this.tokens) {
      if (isByte(token)) fixedTexts[fixedTexts.length - 1] += String.fromCharCode(token);
      else fixedTexts.push('');
    }
    return stopAtNames(fixedTexts);
  }

  matches(name: Name): boolean {
    return (this.pairs & ~name.pairs) === 0 && this.matchesInFull(name);
  }

  private matchesInFull({ bytes, start, end }: Name): boolean {
    const { tokens, tailStart } = this;
    const middleEnd = end - (tokens.length - tailStart);
    if (tailStart === 0 ? middleEnd !== start : middleEnd < start) return false;
    for (let next = tokens.length - 1, at = end - 1; next >= tailStart; next--, at--) {
      if (!this.accepts(tokens[next], bytes[at])) return false;
    }

    // Only the latest star ever takes more, so the cost is at most the product of the two lengths.
    let afterStar = 0;
    let retryAt = 0;
    for (let next = 0, at = start; next < tailStart; ) {
      if (tokens[next] === STAR) {
        afterStar = ++next;
        retryAt = at;
      } else if (at === middleEnd) {
        return false;
      } else if (this.accepts(tokens[next], bytes[at])) {
        next++;
        at++;
      } else if (afterStar === 0) {
        return false;
      } else {
        next = afterStar;
        at = ++retryAt;
      }
    }
    return true;
  }

  private accepts(token: Token, byte: number): boolean {
    return typeof token === 'number' ? token === this.fold[byte] : token[this.fold[byte]] === 1;
  }
}

/** Stands in a path pattern for any number of directories, or none. It is never last. */
export const ANY_DIRECTORIES = new Segment([STAR], BYTES);
const ANY_NAME = new Segment([STAR], BYTES);

/** Cuts a pattern at its slashes. Undefined if it is malformed. */
export function parseWildcards(pattern: ByteString, fold: Uint8Array): Segment[] | undefined {
  const segments: Segment[] = [];
  let tokens: Token[] = [];
  const endSegment = (mayBeNothing: boolean, isLast: boolean): void => {
    if (tokens.length < 2 || tokens.some((token) => token !== STAR))
      segments.push(new Segment(tokens, fold));
    else if (isLast) segments.push(ANY_DIRECTORIES, ANY_NAME);
    else segments.push(...(mayBeNothing ? [] : [ANY_NAME]), ANY_DIRECTORIES);
    tokens = [];
  };

  for (let at = 0; at < pattern.length; ) {
    const isEscaped = pattern[at] === '\\';
    if (isEscaped && ++at === pattern.length) return undefined;
    const character = pattern[at];
    const byte = pattern.charCodeAt(at++);
    if (character === '/') {
      endSegment(!isEscaped, false);
    } else if (isEscaped) {
      tokens.push(byte);
    } else if (character === '[') {
      const found = readClass(pattern, at - 1, fold);
      if (!found) return undefined;
      tokens.push(found.table);
      at = found.end;
    } else {
      tokens.push(character === '*' ? STAR : character === '?' ? ANY_BYTE : fold[byte]);
    }
  }
  endSegment(true, true);
  return segments;
}
