// A caller's own tests run after the scanner, not in it: in the order of the results, never ahead of
// the consumer by more than a few entries, and free to take their time.

import type { Block } from '../model/block';
import { type Entry, TypeCode } from '../model/entry';
import { Batch, type Flow } from '../model/flow';
import { ListedEntry } from '../read/listed-entry';
import { awaited, isThenable } from '../system/event-loop';
import { Cost } from './filter';
import { evaluatorOf, NO, type PlanNode, YES } from './planner';

/** How many asynchronous tests may be under way at once. */
const CONCURRENCY = 16;

type Outcome = boolean | Promise<boolean>;
export type CustomEvaluator = (block: Block, index: number) => Outcome;
type NodeEvaluator = (block: Block, index: number, entry: () => Entry) => Outcome;

function nodeEvaluatorOf(node: PlanNode): NodeEvaluator {
  if (node.kind === 'custom') {
    const passes = (result: unknown): boolean => Boolean(result) !== node.negated;
    return (_listing, _index, entry) => {
      const result = node.predicate(entry());
      return isThenable(result) ? Promise.resolve(result).then(passes) : passes(result);
    };
  }

  const evaluate = evaluatorOf(node, Cost.contents);
  const evaluators = 'operands' in node ? node.operands.map(nodeEvaluatorOf) : [];
  const decisive = node.kind === 'any';
  return (block, index, entry) => {
    const verdict = evaluate(block, index);
    if (verdict === YES || verdict === NO) return verdict === YES;
    const evaluateFrom = (position: number): Outcome => {
      if (position === evaluators.length) return !decisive;
      const goOn = (passed: boolean): Outcome =>
        passed === decisive ? decisive : evaluateFrom(position + 1);
      const outcome = evaluators[position](block, index, entry);
      return typeof outcome === 'boolean' ? goOn(outcome) : outcome.then(goOn);
    };
    return evaluateFrom(0);
  };
}

/** The last word on an entry for which everything has been fetched. */
export function customEvaluatorOf(node: PlanNode): CustomEvaluator {
  const ask = nodeEvaluatorOf(node);
  return (block, index) => {
    let entry: Entry | undefined;
    return ask(block, index, () => {
      entry ??= new ListedEntry(block, index);
      return entry;
    });
  };
}

/** For a search that asks twice about each directory: whether to list it, and whether to enter it. */
export function cachedForDirectories(evaluate: CustomEvaluator): CustomEvaluator {
  const remembered = new WeakMap<Block, Outcome[]>();
  return (block, index) => {
    if (block.type(index) !== TypeCode.dir) return evaluate(block, index);
    const outcomes = remembered.get(block) ?? [];
    remembered.set(block, outcomes);
    outcomes[index] ??= evaluate(block, index);
    return outcomes[index];
  };
}

/** Whether a directory may be entered, in a search that enters none that it lists. */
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
    for (let start = item.start; start < item.end; start += CONCURRENCY) {
      const indexes = selection.slice(start, Math.min(start + CONCURRENCY, item.end));
      const outcomes: Outcome[] = [];
      try {
        for (const index of indexes) outcomes.push(evaluate(block, index));
      } catch (error) {
        void Promise.allSettled(outcomes); // Those under way must not fail unhandled as well.
        throw error;
      }
      const passed = outcomes.some(isThenable) ? yield* awaited(Promise.all(outcomes)) : outcomes;
      const kept = indexes.filter((_, position) => passed[position]);
      if (kept.length > 0) yield new Batch(block, kept);
    }
  }
}
