// One file of ignore rules, compiled.

import { literalSelector } from '../model/literals';
import type { Selector } from '../model/selection';
import { NO_STOPS, STOP_EVERYWHERE, type Stops, stopAtLiteral } from '../model/stops';
import { type ByteString, caseFoldTable } from '../system/text';
import { type Accents, parseWithAccents } from './accents';
import { ANY_DIRECTORIES, type Name, type Segment } from './wildcards';

/** A byte's low bits pick its bucket. They are the same for both cases of a letter. */
const BUCKET_MASK = 31;
const BY_FIRST_BYTE = BUCKET_MASK + 1;
const BY_NEITHER = 2 * BY_FIRST_BYTE;

const NO_RULES: readonly IndexedRule[] = [];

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

/** A rule's last segment, with the byte pairs that a matching name must have (see `Name.pairs`). */
interface IndexedRule {
  readonly rule: IgnoreRule;
  readonly segment: Segment;
  readonly pairs: number;
}

function withoutTrailingSpaces(line: ByteString): ByteString {
  if (!line.endsWith(' ')) return line;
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
  raw: ByteString,
  file: string,
  line: number,
  fold: Uint8Array,
  accents: Accents,
): Remainder | undefined {
  if (raw === '' || raw.startsWith('#')) return undefined;
  const text = withoutTrailingSpaces(raw.replace(/\0.*|\r$/s, ''));
  if (text === '') return undefined;
  const rule = {
    text,
    line,
    file,
    negated: text.startsWith('!'),
    directoriesOnly: text.endsWith('/'),
  };
  const pattern = text.slice(rule.negated ? 1 : 0, rule.directoriesOnly ? -1 : undefined);
  const segments = parseWithAccents(pattern.replace(/^\//, ''), fold, accents);
  return remainderOf(
    rule,
    segments && (pattern.includes('/') ? segments : [ANY_DIRECTORIES, ...segments]),
  );
}

/**
 * Stop conditions for the directories that these rules might ignore. Any one segment of a rule is
 * enough, since an ignored directory matches it or lies below one that does.
 */
export function stopsFor(remainders: readonly Remainder[]): Stops {
  let all = NO_STOPS;
  for (const remainder of remainders) {
    if (remainder.rule.negated) continue;
    let stops = STOP_EVERYWHERE;
    for (let part: Remainder | undefined = remainder; part; part = part.next) {
      const own = stopAtLiteral(part.segment.literal);
      if (own !== STOP_EVERYWHERE) stops = own;
    }
    all += stops;
  }
  return all;
}

/** Selects every name that might match the last segment of a rule, and often a few more. */
export function candidatesFor(remainders: readonly Remainder[], ignoreCase: boolean): Selector {
  const literals = remainders.map((remainder) => {
    let last = remainder;
    while (last.next) last = last.next;
    return last.segment.literal;
  });
  return literalSelector(literals, !ignoreCase);
}

/** Rules that match a single name, indexed by its last or first byte so that few are tried. */
export class NameRules {
  /**
   * Buckets by last byte, then by first byte, then one for the rest. They are built on first use,
   * since most files never need them.
   */
  private buckets: (IndexedRule[] | undefined)[] | undefined = undefined;
  private cachedStops: Stops | undefined = undefined;

  constructor(private readonly lastSegments: readonly Remainder[]) {}

  static of(lastSegments: readonly Remainder[]): NameRules | undefined {
    return lastSegments.length > 0 ? new NameRules(lastSegments) : undefined;
  }

  get stops(): Stops {
    this.cachedStops ??= stopsFor(this.lastSegments);
    return this.cachedStops;
  }

  /** The last rule in the file that matches, if it comes after `earlier`; else `earlier`. */
  lastMatch(name: Name, isDirectory: boolean, earlier?: IgnoreRule): IgnoreRule | undefined {
    this.buckets ??= this.buildBuckets();
    const { bytes, start, end } = name;
    const byFirst = BY_FIRST_BYTE + (bytes[start] & BUCKET_MASK);
    let best = earlier;
    for (const bucket of [bytes[end - 1] & BUCKET_MASK, byFirst, BY_NEITHER]) {
      for (const { rule, segment, pairs } of this.buckets[bucket] ?? NO_RULES) {
        if (best && rule.line < best.line) break;
        if (pairs & ~name.pairs || (rule.directoriesOnly && !isDirectory)) continue;
        if (segment.matches(name)) best = rule;
      }
    }
    return best;
  }

  /** Each bucket is sorted by descending line. */
  private buildBuckets(): (IndexedRule[] | undefined)[] {
    const buckets = new Array<IndexedRule[] | undefined>(BY_NEITHER + 1).fill(undefined);
    for (const { rule, segment } of this.lastSegments.toSorted(
      (a, b) => b.rule.line - a.rule.line,
    )) {
      const [last, first] = [segment.byteAt(-1), segment.byteAt(0)];
      let bucket = first === undefined ? BY_NEITHER : BY_FIRST_BYTE + (first & BUCKET_MASK);
      if (last !== undefined) bucket = last & BUCKET_MASK;
      buckets[bucket] ??= [];
      buckets[bucket]?.push({ rule, segment, pairs: segment.pairs });
    }
    return buckets;
  }
}

export interface RuleFile {
  /** The rules that apply at every depth, as most do. */
  readonly everywhere: NameRules | undefined;
  readonly anchored: readonly Remainder[];
  readonly ignoreCase: boolean;
  /** Selects the names in a block that a literal rule in `everywhere` matches and ignores. */
  readonly literalMatches: Selector;
  /** Selects the names that the other rules in `everywhere` might match. */
  readonly candidates: Selector;
}

/** `file` is the name to show in messages. */
export function parseRuleFile(
  contents: ByteString,
  file: string,
  ignoreCase: boolean,
  accents: Accents = 'bytes',
): RuleFile {
  const fold = caseFoldTable(ignoreCase);
  const everywhere: Remainder[] = [];
  const anchored: Remainder[] = [];
  const lines = contents.replace(/^\xef\xbb\xbf/, '').split('\n');
  for (const [index, line] of lines.entries()) {
    const whole = parseLine(line, file, index + 1, fold, accents);
    if (whole?.segment === ANY_DIRECTORIES && whole.next && !whole.next.next)
      everywhere.push(whole.next);
    else if (whole) anchored.push(whole);
  }
  const ignoresByLiteral = ({ rule, segment }: Remainder): boolean =>
    segment.isLiteral && !rule.negated && !rule.directoriesOnly;
  return {
    everywhere: NameRules.of(everywhere),
    anchored,
    ignoreCase,
    literalMatches: candidatesFor(everywhere.filter(ignoresByLiteral), ignoreCase),
    candidates: candidatesFor(
      everywhere.filter((remainder) => !ignoresByLiteral(remainder)),
      ignoreCase,
    ),
  };
}
