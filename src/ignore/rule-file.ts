// One file of ignore rules, compiled.
import { folding } from '../core/folding';
import { NO_STOPS, STOP_EVERYWHERE, type Stops } from '../core/stops';
import type { ByteString } from '../core/text';
import { ANY_DIRECTORIES, type Name, parseWildcards, type Segment } from './wildcards';

export interface IgnoreRule {
  /** As written. */
  readonly text: ByteString;
  readonly line: number;
  readonly file: string;
  readonly negated: boolean;
  readonly directoriesOnly: boolean;
}

/** A rule, with the part of its pattern that is still to be matched. */
export interface Remainder {
  readonly rule: IgnoreRule;
  readonly segment: Segment;
  readonly next: Remainder | undefined;
}

function withoutTrailingSpaces(line: ByteString): ByteString {
  let end = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '\\') end = ++at + 1;
    else if (line[at] !== ' ') end = at + 1;
  }
  return line.slice(0, end);
}

export function remainderOf(
  rule: IgnoreRule,
  segments: readonly Segment[] = [],
): Remainder | undefined {
  return segments.reduceRight<Remainder | undefined>(
    (next, segment) => ({ rule, segment, next }),
    undefined,
  );
}

function parseLine(
  typed: ByteString,
  file: string,
  line: number,
  fold: Uint8Array,
): Remainder | undefined {
  const text = withoutTrailingSpaces(typed.replace(/\r$/, '').split('\0', 1)[0]);
  if (text === '' || text.startsWith('#')) return undefined;
  const rule = {
    text,
    line,
    file,
    negated: text.startsWith('!'),
    directoriesOnly: text.endsWith('/'),
  };
  const pattern = text.slice(rule.negated ? 1 : 0, rule.directoriesOnly ? -1 : undefined);
  const segments = parseWildcards(pattern.replace(/^\//, ''), fold);
  return remainderOf(
    rule,
    segments && (pattern.includes('/') ? segments : [ANY_DIRECTORIES, ...segments]),
  );
}

/** A directory that a rule ignores is, or lies in, one that matches any given segment of the rule. */
export function stopsFor(remainders: readonly Remainder[]): Stops {
  let all = NO_STOPS;
  for (const remainder of remainders) {
    if (remainder.rule.negated) continue;
    let stops = STOP_EVERYWHERE;
    for (let part: Remainder | undefined = remainder; part; part = part.next) {
      const own = part.segment.stops;
      if (own !== STOP_EVERYWHERE) stops = own;
    }
    all += stops;
  }
  return all;
}

/** Rules for a name, filed by a byte that it must have, so that each name meets only a few. */
export class NameRules {
  private readonly byLastByte = new Array<Remainder[] | undefined>(256).fill(undefined);
  private readonly byFirstByte = new Array<Remainder[] | undefined>(256).fill(undefined);
  private readonly others: Remainder[] = [];
  private knownStops: Stops | undefined = undefined;

  constructor(
    private readonly lastSegments: readonly Remainder[],
    private readonly fold: Uint8Array,
  ) {
    for (const remainder of lastSegments.toSorted((a, b) => b.rule.line - a.rule.line)) {
      const last = remainder.segment.byteAt(-1);
      const byte = last ?? remainder.segment.byteAt(0);
      const shelves = last === undefined ? this.byFirstByte : this.byLastByte;
      if (byte !== undefined) shelves[byte] ??= [];
      (byte === undefined ? this.others : shelves[byte])?.push(remainder);
    }
  }

  get stops(): Stops {
    this.knownStops ??= stopsFor(this.lastSegments);
    return this.knownStops;
  }

  /** The latest rule that matches, if it is later than `best`; else `best`. */
  latest(name: Name, isDirectory: boolean, best: IgnoreRule | undefined): IgnoreRule | undefined {
    const { bytes, start, end } = name;
    let found = latestIn(this.byLastByte[this.fold[bytes[end - 1]]], name, isDirectory, best);
    found = latestIn(this.byFirstByte[this.fold[bytes[start]]], name, isDirectory, found);
    return latestIn(this.others, name, isDirectory, found);
  }
}

function latestIn(
  shelf: readonly Remainder[] | undefined,
  name: Name,
  isDirectory: boolean,
  best: IgnoreRule | undefined,
): IgnoreRule | undefined {
  if (!shelf) return best;
  for (let next = 0; next < shelf.length; next++) {
    const { rule, segment } = shelf[next];
    if (best && rule.line < best.line) break;
    if ((isDirectory || !rule.directoriesOnly) && segment.matches(name)) return rule;
  }
  return best;
}

export interface RuleFile {
  /** The rules that hold at every depth. Most do. */
  readonly everywhere: NameRules;
  readonly anchored: readonly Remainder[];
  readonly fold: Uint8Array;
}

/** `file` is the name by which a person knows it. */
export function parseRuleFile(contents: ByteString, file: string, ignoreCase: boolean): RuleFile {
  const fold = folding(ignoreCase);
  const everywhere: Remainder[] = [];
  const anchored: Remainder[] = [];
  const lines = contents.replace(/^\xef\xbb\xbf/, '').split('\n');
  for (const [index, line] of lines.entries()) {
    const whole = parseLine(line, file, index + 1, fold);
    if (whole?.segment === ANY_DIRECTORIES && whole.next && !whole.next.next)
      everywhere.push(whole.next);
    else if (whole) anchored.push(whole);
  }
  return { everywhere: new NameRules(everywhere, fold), anchored, fold };
}
