// Custom predicates run after the scanner, not in it. So they are called in the order of the
// results, run at most a few entries ahead of the consumer, and may be slow or asynchronous.

import type { Block } from '../model/block';
import { type Entry, TypeCode } from '../model/entry';
import { Batch, type Flow } from '../model/flow';
import { ListedEntry } from '../read/listed-entry';
import { awaited, isThenable } from '../system/event-loop';
import { Cost } from './filter';
import { evaluatorOf, NO, type PlanNode, YES } from './planner';

/** How many asynchronous predicates may be pending at once. */
const MAX_PENDING = 16;

type Outcome = boolean | Promise<boolean>;
type CustomEvaluator = (block: Block, index: number) => Outcome;
type NodeEvaluator = (block: Block, index: number, entry: () => Entry) => Outcome;

function nodeEvaluatorOf(node: PlanNode): NodeEvaluator {
  if (node.kind === 'custom') {
    const passes = (result: unknown): boolean => Boolean(result) !== node.negated;
    return (_block, _index, entry) => {
      const result = node.predicate(entry());
      return isThenable(result) ? Promise.resolve(result).then(passes) : passes(result);
    };
  }

  const evaluate = evaluatorOf(node, Cost.contents);
  const evaluators = 'operands' in node ? node.operands.map(nodeEvaluatorOf) : [];
  const decisive = node.kind === 'any';
  return (block, index, entry) => {
    const result = evaluate(block, index);
    if (result === YES || result === NO) return result === YES;
    const evaluateFrom = (position: number): Outcome => {
      if (position === evaluators.length) return !decisive;
      const proceed = (passed: boolean): Outcome =>
        passed === decisive ? decisive : evaluateFrom(position + 1);
      const outcome = evaluators[position](block, index, entry);
      return typeof outcome === 'boolean' ? proceed(outcome) : outcome.then(proceed);
    };
    return evaluateFrom(0);
  };
}

/** Evaluates a whole plan, custom predicates included, for an entry whose data has been fetched. */
export function customEvaluatorOf(node: PlanNode): CustomEvaluator {
  const evaluate = nodeEvaluatorOf(node);
  return (block, index) => {
    let entry: Entry | undefined;
    return evaluate(block, index, () => {
      entry ??= new ListedEntry(block, index);
      return entry;
    });
  };
}

/** Under `prune` a directory is evaluated twice: to list it, and to decide whether to enter it. */
export function cachedForDirectories(evaluate: CustomEvaluator): CustomEvaluator {
  const cache = new WeakMap<Block, Outcome[]>();
  return (block, index) => {
    if (block.type(index) !== TypeCode.dir) return evaluate(block, index);
    const outcomes = cache.get(block) ?? [];
    cache.set(block, outcomes);
    outcomes[index] ??= evaluate(block, index);
    return outcomes[index];
  };
}

/** The `shouldDescend` for `prune`: a directory is entered only if it is not listed. */
export function descendUnlessMatched(evaluate: CustomEvaluator, minDepth: number): CustomEvaluator {
  return (block, index) => {
    const outcome = block.depth(index) >= minDepth && evaluate(block, index);
    return typeof outcome === 'boolean' ? !outcome : outcome.then((passed) => !passed);
  };
}

export function* applyCustomPredicates(flow: Flow, evaluate: CustomEvaluator): Flow {
  for (const item of flow) {
    if (!(item instanceof Batch)) {
      yield item;
      continue;
    }
    const { block, selection } = item;
    for (let start = item.start; start < item.end; start += MAX_PENDING) {
      const indexes = selection.slice(start, Math.min(start + MAX_PENDING, item.end));
      const outcomes: Outcome[] = [];
      try {
        for (const index of indexes) outcomes.push(evaluate(block, index));
      } catch (error) {
        void Promise.allSettled(outcomes); // Pending ones must not become unhandled rejections.
        throw error;
      }
      const passed = outcomes.some(isThenable) ? yield* awaited(Promise.all(outcomes)) : outcomes;
      const kept = indexes.filter((_, position) => passed[position]);
      if (kept.length > 0) yield new Batch(block, kept);
    }
  }
}
