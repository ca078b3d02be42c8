// Turns a filter into a tree of predicates, with negations pushed down to the leaves and operands
// sorted by cost.

import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { ALL_TYPES, TypeCode, type TypeSet } from '../model/entry';
import { anyOf, type Selector, without } from '../model/selection';
import { NO_STOPS, STOP_EVERYWHERE, type Stops } from '../model/stops';
import {
  Cost,
  type Filter,
  type FilterOptions,
  type LatePredicate,
  type Predicate,
} from './filter';
import { GlobSet } from './glob-set';

/**
 * An evaluator returns NO or YES for an entry. If the answer needs more data, the evaluator instead
 * returns a `Cost`, which names the cheapest kind of data that could settle the answer.
 */
export const NO = 0;
export const YES = 1;

interface NodeBase {
  /** The highest cost of any predicate in this node's subtree. */
  readonly cost: number;
  readonly label: string;
}

type Leaf = NodeBase &
  (
    | { readonly kind: 'type'; readonly types: TypeSet }
    | { readonly kind: 'text'; readonly negated: boolean; readonly select: Selector }
    | { readonly kind: 'globs'; readonly negated: boolean; readonly set: GlobSet }
    | { readonly kind: 'fetched'; readonly negated: boolean; readonly predicate: Predicate }
    | { readonly kind: 'late'; readonly negated: boolean; readonly predicate: LatePredicate }
  );
type Branch = NodeBase & {
  readonly kind: 'all' | 'any';
  readonly operands: readonly PlanNode[];
};
export type PlanNode = Leaf | Branch;

export type Evaluator = (block: Block, index: number) => number;

function group(kind: Branch['kind'], nodes: PlanNode[]): Branch {
  const operands = nodes
    .flatMap((node) => (node.kind === kind && 'operands' in node ? node.operands : [node]))
    .sort((a, b) => a.cost - b.cost);
  const label = `(${operands.map((node) => node.label).join(kind === 'all' ? ' and ' : ' or ')})`;
  return { kind, operands, label, cost: operands[operands.length - 1].cost };
}

function globsLeaf(set: GlobSet, cost: number, label: string, negated: boolean): Leaf {
  return { kind: 'globs', cost, label, negated, set };
}

/**
 * Merges globs that are joined by `or` into one set, so that thousands of globs cost little more
 * than a single glob. Negated globs that are joined by `and` are merged in the same way.
 */
export function joinGlobs(node: PlanNode): PlanNode {
  if (!('operands' in node)) return node;
  const negated = node.kind === 'all';
  const operands = node.operands.map(joinGlobs);
  const leaves = operands.filter(
    (operand) => operand.kind === 'globs' && operand.negated === negated,
  );
  if (leaves.length < 2) return { ...node, operands };
  const sets = leaves.flatMap((leaf) => (leaf.kind === 'globs' ? leaf.set : []));
  const set = new GlobSet(
    sets.flatMap(({ globs }) => globs),
    sets[0].roots,
  );
  const joined = new Set<PlanNode>(leaves);
  const leaf = globsLeaf(set, leaves[leaves.length - 1].cost, node.label, negated);
  return group(node.kind, [leaf, ...operands.filter((operand) => !joined.has(operand))]);
}

/**
 * Whether an entry could pass the filter, judging only by the filter's glob patterns. The callback
 * `mayMatch` says whether a given set of globs could match the entry.
 */
export function mayPass(node: PlanNode, mayMatch: (set: GlobSet) => boolean): boolean {
  if (!('operands' in node)) return node.kind !== 'globs' || node.negated || mayMatch(node.set);
  return node.operands[node.kind === 'any' ? 'some' : 'every']((operand) =>
    mayPass(operand, mayMatch),
  );
}

/**
 * The directory reader normally enters subdirectories automatically. With --prune, a matching
 * directory must not be entered. Returns rules that keep the reader out of any directory that might
 * pass the filter. The rules apply at every depth below `directory`.
 */
export function stopsAtMatches(node: PlanNode, directory: Directory): Stops {
  if ('operands' in node) {
    const each = node.operands.map((operand) => stopsAtMatches(operand, directory));
    if (node.kind === 'any') return each.join('');
    // With --prune, a directory that passes the filter must not be entered. Every directory that
    // passes `a and b` also passes `a`, so it is enough to hold back the matches of one operand.
    return each.find((stops) => stops !== STOP_EVERYWHERE) ?? STOP_EVERYWHERE;
  }
  if (node.kind === 'globs' && !node.negated) return node.set.stopsBelow(directory);
  return node.kind === 'type' && !(node.types & (1 << TypeCode.dir)) ? NO_STOPS : STOP_EVERYWHERE;
}

export function toPlanNode(
  { name, definition }: Filter,
  options: FilterOptions,
  negated = false,
): PlanNode {
  const label = negated ? `not ${name}` : name;
  switch (definition.kind) {
    case 'type': {
      // A negated type test must not pass an entry of unknown type. The type is unknown only if the
      // entry's stat failed.
      const given = (options.whole && definition.typesOfWholes) || definition.types;
      const types = negated ? ~given & ALL_TYPES & ~1 : given;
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
      return globsLeaf(
        new GlobSet(definition.bind(options), options.search?.roots),
        definition.cost,
        label,
        negated,
      );
    case 'fetched':
      return {
        kind: 'fetched',
        cost: definition.cost,
        label,
        negated,
        predicate: definition.bind(options),
      };
    case 'late':
      return {
        kind: 'late',
        cost: definition.cost,
        label,
        negated,
        predicate: definition.bind(options),
      };
    case 'not':
      return toPlanNode(definition.operand, options, !negated);
    default:
      return group(
        (definition.kind === 'and') === negated ? 'any' : 'all',
        definition.operands.map((operand) => toPlanNode(operand, options, negated)),
      );
  }
}

export function leavesOf(node: PlanNode): Leaf[] {
  return 'operands' in node ? node.operands.flatMap(leavesOf) : [node];
}

/**
 * Evaluates a filter from an entry's type alone. Returns a boolean if the type decides the result,
 * and otherwise the predicates that remain.
 */
export function predicatesLeftFor(node: PlanNode, type: number): boolean | Leaf[] {
  if (node.kind === 'type') return (node.types & (1 << type)) !== 0;
  if (!('operands' in node)) return [node];
  const decisive = node.kind === 'any';
  const outcomes = node.operands.map((operand) => predicatesLeftFor(operand, type));
  if (outcomes.includes(decisive)) return decisive;
  const left = outcomes.filter((outcome) => typeof outcome !== 'boolean').flat();
  return left.length > 0 ? left : !decisive;
}

/**
 * Returns an evaluator that runs only the predicates that cost at most `maxCost`. If an entry's
 * result depends on a costlier predicate, the evaluator returns a `Cost` instead of YES or NO.
 */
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
  if (cost > maxCost || node.kind === 'late') return () => cost;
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
 * Returns a function that drops the entries whose type, name or path already rules out a match. If
 * the filter tests only type, name and path, the remaining entries are exactly the matches.
 */
export function preselectorOf(node: PlanNode): Selector {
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
