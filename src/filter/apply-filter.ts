// The step of the scan that applies a filter to each block of entries.

import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode, type TypeSet } from '../model/entry';
import type { FieldSet } from '../model/metadata';
import type { Task } from '../model/request';
import type { Selector } from '../model/selection';
import type { BlockState, Step } from '../model/step-interface';
import { NO_STOPS, STOP_AT_LINKS, STOP_EVERYWHERE, type Stops } from '../model/stops';
import {
  Cost,
  type Dependence,
  type Fetch,
  type Filter,
  type FilterOptions,
  MAX_COST_IN_SCANNER,
} from './filter';
import { comparableName } from './matching';
import {
  type Evaluator,
  evaluatorOf,
  joinGlobs,
  leavesOf,
  mayPass,
  NO,
  type PlanNode,
  predicatesLeftFor,
  preselectorOf,
  stopsAtMatches,
  toPlanNode,
  YES,
} from './planner';

/**
 * Names the data that predicates of each `Cost` read, for --debug output. The order of this map is
 * also the order in which the data is fetched.
 */
const FETCHED_DATA = new Map<number, string>([
  [Cost.metadata, 'metadata'],
  [Cost.linkText, "a link's text"],
  [Cost.target, "a link's target"],
  [Cost.readable, 'the right to read'],
  [Cost.writable, 'the right to write'],
  [Cost.entries, "a directory's first entry"],
  [Cost.firstBytes, "a file's first bytes"],
]);

/**
 * One round of filtering. A round fetches one kind of data, such as metadata, and then evaluates
 * the filter again.
 */
interface Round {
  readonly cost: number;
  readonly fetches: ReadonlySet<Fetch>;
  readonly evaluate: Evaluator;
}

function fieldsOf(leaves: readonly { predicate: { fields?: FieldSet } }[]): FieldSet {
  return leaves.reduce((fields, { predicate }) => fields | (predicate.fields ?? 0), 0);
}

/**
 * Applies a filter to batches of directory entries. The predicates that need no I/O run first. The
 * data for the other predicates is then fetched one kind at a time, cheapest first, and only for
 * the entries whose result may still depend on that data.
 */
export class FilterPlan implements Step {
  readonly label: string;
  readonly node: PlanNode;
  /**
   * The filter before its globs were merged for speed. Messages use it to quote the user's globs.
   */
  private readonly asGiven: PlanNode;
  readonly fields: FieldSet;
  /**
   * The metadata fields needed by the slow predicates that run after the scanner, such as --test.
   * These fields must be fetched for every entry that the `run` method does not reject.
   */
  readonly lateFields: FieldSet;
  private readonly dependences: readonly Dependence[];
  private readonly preselect: Selector;
  private readonly evaluateCheap: Evaluator;
  private readonly evaluateWithMetadata: Evaluator;
  private readonly rounds: readonly Round[];

  constructor(filter: Filter, options: FilterOptions) {
    this.asGiven = toPlanNode(filter, options);
    this.node = joinGlobs(this.asGiven);
    this.label = filter.name;
    const leaves = leavesOf(this.node).filter((leaf) => leaf.kind === 'fetched');
    this.lateFields = fieldsOf(leavesOf(this.node).filter((leaf) => leaf.kind === 'late'));
    this.fields = fieldsOf(leaves) | this.lateFields;
    this.dependences = leavesOf(this.node).flatMap((leaf) =>
      'predicate' in leaf ? leaf.predicate.dependsOn : [],
    );
    this.preselect = preselectorOf(this.node);
    this.evaluateCheap = evaluatorOf(this.node, Cost.path);
    this.evaluateWithMetadata = evaluatorOf(this.node, Cost.metadata);
    this.rounds = [...FETCHED_DATA.keys()].flatMap((cost) => {
      const waiting = leaves.filter((leaf) => leaf.cost === cost);
      const fetches = new Set(waiting.flatMap(({ predicate }) => predicate.fetch ?? []));
      return waiting.length > 0 ? { cost, fetches, evaluate: evaluatorOf(this.node, cost) } : [];
    });
  }

  get fetches(): boolean {
    return this.rounds.length > 0;
  }

  /**
   * Whether any predicate is too slow to run inside the scanner, such as one that runs a command.
   * Such a predicate runs afterwards, on the entries that the `run` method has not rejected.
   */
  get hasLatePredicate(): boolean {
    return this.node.cost > MAX_COST_IN_SCANNER;
  }

  /**
   * Whether the filter may need the total size of a directory's contents to test that directory.
   */
  get readsWholeSizes(): boolean {
    const left = predicatesLeftFor(this.node, TypeCode.dir);
    return (
      typeof left !== 'boolean' &&
      left.some((leaf) => leaf.kind === 'fetched' && leaf.predicate.readsWholeSizes)
    );
  }

  /** Whether an entry of this type could pass the filter. */
  admitsType(type: number): boolean {
    return predicatesLeftFor(this.node, type) !== false;
  }

  /** Whether removing one entry could change whether another entry passes the filter. */
  get dependsOnOtherEntries(): boolean {
    return this.dependences.some((dependence) => dependence !== 'entry');
  }

  /** Whether any predicate in the filter has this `Cost`. */
  reads(cost: number): boolean {
    return leavesOf(this.node).some((leaf) => leaf.cost === cost);
  }

  /**
   * Returns the entry types that always need a stat, whatever the entry's name. The reader can stat
   * such entries while it reads their directory.
   */
  typesNeedingMetadata(resultTypes: TypeSet): TypeSet {
    let types = 0;
    for (const type of Object.values(TypeCode)) {
      const left = predicatesLeftFor(this.node, type);
      const isCertain =
        typeof left === 'boolean'
          ? left && (resultTypes & (1 << type)) !== 0
          : Math.min(...left.map(({ cost }) => cost)) === Cost.metadata;
      if (isCertain) types |= 1 << type;
    }
    return types;
  }

  /**
   * A step that skips a directory if no path inside it could match the filter. Undefined if the
   * filter can never rule out a directory in this way.
   */
  get pruning(): Step | undefined {
    const { node } = this;
    if (mayPass(node, (set) => set.reachesEverywhere)) return undefined;
    return {
      label: 'skip directories that cannot lead to a match',
      why: () => 'holds no path that the filters could match (--path)',
      stops: (directory) =>
        mayPass(node, (set) => set.leftIn(directory).reachesEverywhere)
          ? NO_STOPS
          : STOP_EVERYWHERE,
      run(state) {
        const { block } = state;
        if (!block.mayHaveHoles || block.top.depth === 0) return undefined;
        for (const index of state.holes()) {
          const name = comparableName(block, index);
          if (!mayPass(node, (set) => !set.leftIn(block.parent(index)).below(name).isEmpty))
            state.doNotEnter(index);
        }
        return undefined;
      },
    };
  }

  /**
   * With --prune, a matching directory must not be entered. Returns conditions that keep the reader
   * out of every directory below `directory` that might match.
   */
  readonly stopsAtMatches = (directory: Directory): Stops => stopsAtMatches(this.node, directory);

  why(block: Block, index: number): string {
    // Predicates run from cheapest to costliest. Find the first cost level at which the filter
    // rejects the entry, and do not report a costlier predicate as the reason. A costlier predicate
    // may seem to fail only because its data was never fetched.
    const costs = [Cost.path, ...this.rounds.map(({ cost }) => cost)];
    const maxCost = costs.find((cost) => evaluatorOf(this.node, cost)(block, index) === NO);
    // If `maxCost` is undefined, a slow or asynchronous predicate rejected the entry after the
    // scanner had accepted it. Any predicate that the scanner could not evaluate may be the cause.
    const fails = (node: PlanNode): boolean => {
      const result = evaluatorOf(node, maxCost ?? MAX_COST_IN_SCANNER)(block, index);
      return maxCost ? result === NO : result !== YES;
    };
    const failures = (node: PlanNode): string[] => {
      if (!('operands' in node)) return [node.label];
      const failing = node.operands.filter(fails);
      if (!maxCost && node.kind === 'all') return [failing.map(({ label }) => label).join(' and ')];
      return (node.kind === 'all' ? failing.slice(0, 1) : failing).flatMap(failures);
    };
    return `fails the filter ${[...new Set(failures(this.asGiven))].join(', and the alternative ')}`;
  }

  describe(): string[] {
    const rounds = this.rounds.map(({ cost }) => {
      const labels = leavesOf(this.node)
        .filter((leaf) => leaf.cost === cost)
        .map(({ label }) => label);
      return `fetch ${FETCHED_DATA.get(cost)}, where it decides, for: ${labels.join(', ')}`;
    });
    return [`filter: ${this.asGiven.label}`, ...rounds];
  }

  /**
   * Following a link may hang on a dead mount. So if the filter reads link targets, each directory
   * that holds a link is read in a separate job, and a hang does not delay other directories.
   */
  stops(): Stops {
    return this.dependences.includes('linkTarget') ? STOP_AT_LINKS : NO_STOPS;
  }

  run(state: BlockState): Task | undefined {
    const { block } = state;
    const candidates = this.preselect(block, state.matches ?? state.kept);
    state.matches = candidates;
    if (!this.fetches) return undefined;

    const matches: number[] = [];
    let undecided: number[] | undefined;
    for (let position = 0; position < candidates.length; position++) {
      const index = candidates[position];
      const evaluate = block.metadata?.has(index) ? this.evaluateWithMetadata : this.evaluateCheap;
      const result = evaluate(block, index);
      if (result === NO) continue;
      matches.push(index);
      if (result < Cost.metadata || result > MAX_COST_IN_SCANNER) continue;
      undecided ??= new Array<number>(block.count).fill(-1);
      undecided[index] = result;
    }
    state.matches = matches;
    return undecided && this.fetchAndEvaluate(state, undecided);
  }

  private *fetchAndEvaluate(state: BlockState, results: number[]): Task {
    for (const { cost, fetches, evaluate } of this.rounds) {
      const waiting = state.matches?.filter((index) => results[index] === cost) ?? [];
      if (waiting.length === 0) continue;
      if (cost === Cost.metadata) yield* state.fetchMetadata(waiting);
      for (const fetch of fetches) yield* fetch(state, waiting);
      for (const index of waiting) results[index] = evaluate(state.block, index);
    }
    state.matches = state.matches?.filter((index) => results[index] !== NO);
  }
}
