// Matches entries against many path patterns at once, for filters, exclusions and ignore files
// alike. No path is ever built. Each PatternSet belongs to one directory, and holds the part of
// each pattern that is still left to match. Going down a level removes one segment from each
// pattern. So an entry is matched by its name alone, in time that depends on neither its depth nor
// the number of patterns.
import type { Block } from '../model/block';
import { LiteralIndex, literalSelector } from '../model/literals';
import { anyOf, type Selector, union, without } from '../model/selection';
import { NO_STOPS, STOP_EVERYWHERE, type Stops, stopAtLiteral } from '../model/stops';
import { GLOBSTAR, type Segment } from './segment';

/**
 * With at most this many patterns, a name is tested against each pattern in turn, which costs less
 * than building an index of the patterns.
 */
const MAX_UNINDEXED = 6;

export interface Pattern {
  /** The pattern, split at each `/`. A pattern that matches at any depth begins with GLOBSTAR. */
  readonly segments: readonly Segment[];
  readonly directoriesOnly: boolean;
  /** Whether a match of this pattern cancels the matches of other patterns, like `!` in .gitignore. */
  readonly negated?: boolean;
}

/**
 * The result of a quick substring test on names: `matches` are the entries known to match a
 * pattern, and `candidates` are the entries that still need full pattern matching.
 */
export interface Preselection {
  readonly matches: readonly number[];
  readonly candidates: readonly number[];
}

/** Returns a function that gives the items whose segments match a name. */
function matcherOf<Item>(
  items: readonly Item[],
  segmentOf: (item: Item) => Segment,
): (name: string) => Item[] {
  const index =
    items.length > MAX_UNINDEXED && new LiteralIndex(items, (item) => segmentOf(item).literal);
  return (name) =>
    (index ? index.candidatesFor(name) : items).filter((item) => segmentOf(item).matches(name));
}

/**
 * Returns a quick filter on names. A name passes if it contains the literal text of some pattern's
 * last segment, such as `.c` for `src/*.c`.
 */
function selectorFor(patterns: readonly Pattern[]): Selector {
  const lastSegments = patterns.map(({ segments }) => segments[segments.length - 1]);
  return anyOf(
    [true, false].flatMap((caseSensitive) => {
      const alike = lastSegments.filter(({ matchMode }) => matchMode.ignoresCase !== caseSensitive);
      return alike.length > 0
        ? literalSelector(
            alike.map(({ byteLiteral }) => byteLiteral),
            caseSensitive,
          )
        : [];
    }),
  );
}

/**
 * A trie node, for the patterns that share their first `depth` segments. Its children and matchers
 * are built on demand.
 */
class TrieNode<P extends Pattern> {
  /**
   * The child node for the patterns whose next segment is `**`. Since `**` can match zero
   * directories, the child applies wherever this node applies.
   */
  readonly globstar: TrieNode<P> | undefined;
  /** `last` holds the patterns with one segment left, and `deeper` holds the patterns with more. */
  readonly last: P[] = [];
  readonly deeper: P[] = [];

  private lastMatcher: ((name: string) => P[]) | undefined = undefined;
  private childMatcher: ((name: string) => TrieNode<P>[]) | undefined = undefined;
  private cachedSelectors: [matches: Selector, candidates: Selector] | undefined = undefined;
  private cachedStops: Stops | undefined = undefined;

  constructor(
    patterns: readonly P[],
    private readonly depth: number,
    /**
     * The pattern segment that leads to this node. If the segment is `**`, the node applies in all
     * directories below as well.
     */
    readonly segment?: Segment,
  ) {
    const starred: P[] = [];
    for (const pattern of patterns) {
      const { segments } = pattern;
      if (segments[depth] === GLOBSTAR) starred.push(pattern);
      else (segments.length === depth + 1 ? this.last : this.deeper).push(pattern);
    }
    this.globstar = starred.length > 0 ? new TrieNode(starred, depth + 1, GLOBSTAR) : undefined;
  }

  matching(name: string): P[] {
    this.lastMatcher ??= matcherOf(this.last, ({ segments }) => segments[this.depth]);
    return this.lastMatcher(name);
  }

  childrenFor(name: string): TrieNode<P>[] {
    this.childMatcher ??= matcherOf(this.makeChildren(), ({ segment }) => segment as Segment);
    return this.childMatcher(name);
  }

  get selectors(): [matches: Selector, candidates: Selector] {
    if (this.cachedSelectors) return this.cachedSelectors;
    const isDecisive = ({ segments, negated, directoriesOnly }: P): boolean =>
      this.segment === GLOBSTAR &&
      segments[this.depth].isByteLiteral &&
      !negated &&
      !directoriesOnly;
    const others = this.last.filter((pattern) => !isDecisive(pattern)).concat(this.deeper);
    this.cachedSelectors = [selectorFor(this.last.filter(isDecisive)), selectorFor(others)];
    return this.cachedSelectors;
  }

  /**
   * The directory names that the reader must hand back to the scanner unread, because a pattern
   * might match at or below such a directory. One segment of each pattern is enough, since the path
   * of every match has a name that fits that segment. For `build/*.d`, the reader hands back every
   * directory named `*.d`, even outside `build`.
   */
  get stops(): Stops {
    if (this.cachedStops !== undefined) return this.cachedStops;
    const stops = new Set<Stops>();
    for (const { segments, negated } of this.last.concat(this.deeper)) {
      const segment = segments.findLast(
        ({ byteLiteral }, at) => at >= this.depth && byteLiteral.text !== '',
      );
      stops.add(
        negated ? NO_STOPS : segment ? stopAtLiteral(segment.byteLiteral) : STOP_EVERYWHERE,
      );
    }
    this.cachedStops = [...stops].join('');
    return this.cachedStops;
  }

  private makeChildren(): TrieNode<P>[] {
    const { depth } = this;
    const groups = new Map<string, P[]>();
    for (const pattern of this.deeper) {
      const { key } = pattern.segments[depth];
      if (!groups.get(key)?.push(pattern)) groups.set(key, [pattern]);
    }
    return [...groups.values()].map(
      (group) => new TrieNode(group, depth + 1, group[0].segments[depth]),
    );
  }
}

/**
 * The patterns that can still match in one directory. Callers must pass names in the same form as
 * the patterns: either bytes, or text in Unicode NFC.
 */
export class PatternSet<P extends Pattern> {
  /** Whether `below(name)` can return different pattern sets for different subdirectory names. */
  readonly dependsOnNames: boolean;
  private readonly nodes: readonly TrieNode<P>[];

  private constructor(nodes: readonly TrieNode<P>[]) {
    const all = new Set(nodes);
    for (const { globstar } of all) if (globstar) all.add(globstar);
    this.nodes = [...all].filter(({ last, deeper }) => last.length + deeper.length > 0);
    this.dependsOnNames = this.nodes.some(({ deeper }) => deeper.length > 0);
  }

  /** Builds the set for the top directory. No pattern may have two adjacent GLOBSTAR segments. */
  static of<P extends Pattern>(patterns: readonly P[]): PatternSet<P> {
    return new PatternSet([new TrieNode(patterns, 0)]);
  }

  /** Whether no entry in this directory or below it can match. */
  get isEmpty(): boolean {
    return this.nodes.length === 0;
  }

  /** Whether every subdirectory, at any depth, may hold a match. */
  get reachesEverywhere(): boolean {
    return this.nodes.some(({ segment }) => segment === GLOBSTAR);
  }

  /**
   * Conditions that tell the directory reader which subdirectories, at any depth, might match a
   * pattern. The reader does not enter those subdirectories by itself.
   */
  get stops(): Stops {
    return this.nodes.reduce((all, { stops }) => all + stops, NO_STOPS);
  }

  plus(other: PatternSet<P>): PatternSet<P> {
    return new PatternSet([...this.nodes, ...other.nodes]);
  }

  /** Returns the set that applies in a subdirectory. Returns this same object if nothing changes. */
  below(name: string): PatternSet<P> {
    const kept = this.nodes.filter(({ segment }) => segment === GLOBSTAR);
    const added = this.dependsOnNames ? this.nodes.flatMap((node) => node.childrenFor(name)) : [];
    const isSame = kept.length === this.nodes.length && added.length === 0;
    return isSame ? this : new PatternSet([...kept, ...added]);
  }

  /** The patterns that match an entry of this directory, in no particular order. */
  matching(name: string, isDirectory: boolean): P[] {
    const { nodes } = this;
    const found =
      nodes.length === 1 ? nodes[0].matching(name) : nodes.flatMap((node) => node.matching(name));
    return isDirectory || found.length === 0
      ? found
      : found.filter(({ directoriesOnly }) => !directoriesOnly);
  }

  /**
   * Quickly tests entries in this directory or below it, by searching their names for the patterns'
   * literal text. Returns the `matches`, and the `candidates` that need the full test. An entry in
   * neither list matches no pattern. An entry in both lists still needs the full test, since it may
   * match a negated pattern. If the patterns compare Unicode text, the names must be ASCII.
   */
  preselect(block: Block, indexes: readonly number[]): Preselection {
    let matches: readonly number[] = [];
    let candidates: readonly number[] = [];
    for (const { selectors } of this.nodes) {
      matches = union(matches, selectors[0](block, indexes));
      candidates = union(candidates, selectors[1](block, indexes));
    }
    return { matches, candidates };
  }
}

/**
 * Calls `isMatch` on each possible match from `preselect`, and returns all entries that match.
 */
export function resolve(
  { matches, candidates }: Preselection,
  isMatch: (index: number) => boolean,
): readonly number[] {
  return union(without(matches, candidates), candidates.filter(isMatch));
}
