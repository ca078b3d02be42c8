// Turns a filter into a step that runs its cheapest predicates first.

import type { Block } from '../model/block';
import { ALL_TYPES, TypeCode, type TypeSet } from '../model/entry';
import type { FieldSet } from '../model/metadata';
import type { Task } from '../model/request';
import { anyOf, type Selector, without } from '../model/selection';
import type { BlockState, Step } from '../model/step';
import { NO_STOPS, STOP_AT_LINKS, STOP_EVERYWHERE, type Stops } from '../model/stops';
import {
  Cost,
  type CustomPredicate,
  type Filter,
  type FilterOptions,
  type Predicate,
} from './filter';
import type { Glob } from './glob';
import { GlobSet } from './glob-set';
import { comparableName } from './matching';

/** An evaluator returns NO, YES, or the lowest `Cost` that could still decide the entry. */
export const NO = 0;
export const YES = 1;

const FETCHED_DATA: Record<number, string> = {
  [Cost.metadata]: 'metadata',
  [Cost.target]: "a link's target",
  [Cost.contents]: "a directory's first entry",
};

interface NodeBase {
  /** The highest cost of any predicate in it. */
  readonly cost: number;
  readonly label: string;
}

type Leaf = NodeBase &
  (
    | { readonly kind: 'type'; readonly types: TypeSet }
    | { readonly kind: 'text'; readonly negated: boolean; readonly select: Selector }
    | {
        readonly kind: 'globs';
        readonly negated: boolean;
        readonly globs: readonly Glob[];
        readonly set: GlobSet;
      }
    | { readonly kind: 'fetched'; readonly negated: boolean; readonly predicate: Predicate }
    | { readonly kind: 'custom'; readonly negated: boolean; readonly predicate: CustomPredicate }
  );
type Group = NodeBase & {
  readonly kind: 'all' | 'any';
  readonly operands: readonly PlanNode[];
};
export type PlanNode = Leaf | Group;

type Evaluator = (block: Block, index: number) => number;

function group(kind: Group['kind'], nodes: PlanNode[]): Group {
  const operands = nodes
    .flatMap((node) => (node.kind === kind && 'operands' in node ? node.operands : [node]))
    .sort((a, b) => a.cost - b.cost);
  const label = `(${operands.map((node) => node.label).join(kind === 'all' ? ' and ' : ' or ')})`;
  return { kind, operands, label, cost: operands[operands.length - 1].cost };
}

function globsLeaf(globs: readonly Glob[], cost: number, label: string, negated: boolean): Leaf {
  return { kind: 'globs', cost, label, negated, globs, set: new GlobSet(globs) };
}

/** Makes one set of the globs that are alternatives to each other, so that thousands cost little more than one. */
function joinGlobs(node: PlanNode): PlanNode {
  if (!('operands' in node)) return node;
  const negated = node.kind === 'all';
  const operands = node.operands.map(joinGlobs);
  const leaves = operands.filter(
    (operand) => operand.kind === 'globs' && operand.negated === negated,
  );
  if (leaves.length < 2) return { ...node, operands };
  const globs = leaves.flatMap((leaf) => (leaf.kind === 'globs' ? leaf.globs : []));
  const joined = new Set<PlanNode>(leaves);
  const leaf = globsLeaf(globs, leaves[leaves.length - 1].cost, node.label, negated);
  return group(node.kind, [leaf, ...operands.filter((operand) => !joined.has(operand))]);
}

/** Whether the filter could pass an entry, given which sets of globs could. */
function mayPass(node: PlanNode, mayMatch: (set: GlobSet) => boolean): boolean {
  if (!('operands' in node)) return node.kind !== 'globs' || node.negated || mayMatch(node.set);
  return node.operands[node.kind === 'any' ? 'some' : 'every']((operand) =>
    mayPass(operand, mayMatch),
  );
}

export function toPlanNode(
  { name, definition }: Filter,
  options: FilterOptions,
  negated = false,
): PlanNode {
  const label = negated ? `not ${name}` : name;
  switch (definition.kind) {
    case 'type': {
      // An entry of unknown type has failed a stat, so it passes no type predicate.
      const types = negated ? ~definition.types & ALL_TYPES & ~1 : definition.types;
      return { kind: 'type', cost: Cost.type, label, types };
    }
    case 'text':
      return {
        kind: 'text',
        cost: definition.cost,
        label,
        negated,
        select: definition.bind(options),
      };
    case 'globs':
      return globsLeaf(definition.bind(options), definition.cost, label, negated);
    case 'fetched':
      return {
        kind: 'fetched',
        cost: definition.cost,
        label,
        negated,
        predicate: definition.bind(options),
      };
    case 'custom':
      return { kind: 'custom', cost: Cost.custom, label, negated, predicate: definition.predicate };
    case 'not':
      return toPlanNode(definition.operand, options, !negated);
    default:
      return group(
        (definition.kind === 'and') === negated ? 'any' : 'all',
        definition.operands.map((operand) => toPlanNode(operand, options, negated)),
      );
  }
}

function leavesOf(node: PlanNode): Leaf[] {
  return 'operands' in node ? node.operands.flatMap(leavesOf) : [node];
}

/** For an entry of this type: the result if the type decides it, else the predicates that could. */
function predicatesLeftFor(node: PlanNode, type: number): boolean | Leaf[] {
  if (node.kind === 'type') return (node.types & (1 << type)) !== 0;
  if (!('operands' in node)) return [node];
  const decisive = node.kind === 'any';
  const outcomes = node.operands.map((operand) => predicatesLeftFor(operand, type));
  if (outcomes.includes(decisive)) return decisive;
  const left = outcomes.filter((outcome) => typeof outcome !== 'boolean').flat();
  return left.length > 0 ? left : !decisive;
}

/** Evaluates the predicates that cost at most `maxCost`, and leaves the others undecided. */
export function evaluatorOf(node: PlanNode, maxCost: number): Evaluator {
  if ('operands' in node) {
    const evaluators = node.operands.map((operand) => evaluatorOf(operand, maxCost));
    const [decisive, neutral] = node.kind === 'any' ? [YES, NO] : [NO, YES];
    return (block, index) => {
      let outcome = neutral;
      for (let next = 0; next < evaluators.length; next++) {
        const result = evaluators[next](block, index);
        if (result === decisive) return decisive;
        if (result !== neutral && (outcome === neutral || result < outcome)) outcome = result;
      }
      return outcome;
    };
  }

  const { cost } = node;
  if (cost > maxCost || node.kind === 'custom') return () => cost;
  if (node.kind === 'type') {
    const { types } = node;
    return (block, index) => (types >> block.type(index)) & 1;
  }
  const passing = !node.negated;
  if (node.kind !== 'fetched') {
    const { select } = node.kind === 'text' ? node : node.set;
    return (block, index) => (select(block, [index]).length > 0 === passing ? YES : NO);
  }
  const { check } = node.predicate;
  return (block, index) => (check(block, index) === passing ? YES : NO);
}

/**
 * Drops the entries that fail by type, name or path alone. It is exact if the filter reads nothing
 * else.
 */
function preselectorOf(node: PlanNode): Selector {
  if ('operands' in node) {
    const selectors = node.operands.map(preselectorOf);
    if (node.kind === 'any') return anyOf(selectors);
    return (block, indexes) => selectors.reduce((left, select) => select(block, left), indexes);
  }
  if (node.kind === 'type') return (block, indexes) => block.ofTypes(node.types, indexes);
  if (node.kind !== 'text' && node.kind !== 'globs') return (_, indexes) => indexes;
  const { select } = node.kind === 'text' ? node : node.set;
  return node.negated ? (block, indexes) => without(indexes, select(block, indexes)) : select;
}

/** One fetch, and the evaluation that follows it. */
interface Round {
  readonly cost: number;
  readonly predicates: readonly Predicate[];
  readonly evaluate: Evaluator;
}

/**
 * Applies a filter to blocks. The predicates that need no I/O run first. Then, for each higher cost
 * in turn, it fetches data for only the entries that wait on that cost, and evaluates them again.
 */
export class FilterPlan implements Step {
  readonly label: string;
  readonly node: PlanNode;
  /** The same with its globs apart, as the user gave them. */
  private readonly asGiven: PlanNode;
  readonly fields: FieldSet;
  private readonly preselect: Selector;
  private readonly evaluateCheap: Evaluator;
  private readonly evaluateWithMetadata: Evaluator;
  private readonly rounds: readonly Round[];

  constructor(filter: Filter, options: FilterOptions) {
    this.asGiven = toPlanNode(filter, options);
    this.node = joinGlobs(this.asGiven);
    this.label = filter.name;
    const leaves = leavesOf(this.node).filter((leaf) => leaf.kind === 'fetched');
    this.fields = leaves.reduce((fields, { predicate }) => fields | (predicate.fields ?? 0), 0);
    this.preselect = preselectorOf(this.node);
    this.evaluateCheap = evaluatorOf(this.node, Cost.path);
    this.evaluateWithMetadata = evaluatorOf(this.node, Cost.metadata);
    this.rounds = [Cost.metadata, Cost.target, Cost.contents]
      .map((cost) => ({
        cost,
        predicates: leaves.filter((leaf) => leaf.cost === cost).map(({ predicate }) => predicate),
        evaluate: evaluatorOf(this.node, cost),
      }))
      .filter(({ predicates }) => predicates.length > 0);
  }

  get fetches(): boolean {
    return this.rounds.length > 0;
  }

  /** Whether the entries that `run` keeps must still pass a custom predicate. */
  get hasCustomPredicate(): boolean {
    return this.node.cost === Cost.custom;
  }

  /** Types that need a stat whatever their name, so that the reader can fetch it with the block. */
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

  /** A step that keeps the scan out of directories below which no path can match, if there may be any. */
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

  why(block: Block, index: number): string {
    // A predicate whose data was never fetched also seems to fail, so report the cheapest failure.
    const costs = [Cost.path, Cost.metadata, Cost.target, Cost.contents];
    const maxCost =
      costs.find((cost) => evaluatorOf(this.node, cost)(block, index) === NO) ?? Cost.contents;
    const failures = (node: PlanNode): string[] => {
      if (!('operands' in node)) return [node.label];
      const failing = node.operands.filter(
        (operand) => evaluatorOf(operand, maxCost)(block, index) === NO,
      );
      return (node.kind === 'all' ? failing.slice(0, 1) : failing).flatMap(failures);
    };
    return `fails the filter ${[...new Set(failures(this.asGiven))].join(', and the alternative ')}`;
  }

  describe(): string[] {
    const rounds = this.rounds.map(({ cost }) => {
      const labels = leavesOf(this.node)
        .filter((leaf) => leaf.cost === cost)
        .map(({ label }) => label);
      return `fetch ${FETCHED_DATA[cost]}, where it decides, for: ${labels.join(', ')}`;
    });
    return [`filter: ${this.asGiven.label}`, ...rounds];
  }

  /** A link may lead to a mount that hangs, which must not hold up other directories. */
  stops(): Stops {
    return this.rounds.some(({ cost }) => cost === Cost.target) ? STOP_AT_LINKS : NO_STOPS;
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
      if (result < Cost.metadata || result === Cost.custom) continue;
      undecided ??= new Array<number>(block.count).fill(-1);
      undecided[index] = result;
    }
    state.matches = matches;
    return undecided && this.fetchAndEvaluate(state, undecided);
  }

  private *fetchAndEvaluate(state: BlockState, results: number[]): Task {
    for (const { cost, predicates, evaluate } of this.rounds) {
      const waiting = state.matches?.filter((index) => results[index] === cost) ?? [];
      if (waiting.length === 0) continue;
      if (cost === Cost.metadata) yield* state.fetchMetadata(waiting);
      for (const { fetch } of predicates) if (fetch) yield* fetch(state, waiting);
      for (const index of waiting) results[index] = evaluate(state.block, index);
    }
    state.matches = state.matches?.filter((index) => results[index] !== NO);
  }
}
