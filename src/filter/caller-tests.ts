// A caller's own tests run after the scanner, not in it: in the order of the results, never ahead of
// the consumer by more than a few entries, and free to take their time.

import type { Block } from '../core/block';
import type { Entry } from '../core/entry';
import { TypeCode } from '../core/entry-type';
import { Batch, type Flow, isThenable, settled } from '../core/flow';
import { ListedEntry } from '../core/listed-entry';
import { Need } from './filter';
import { judgeOf, NO, YES } from './judge';
import type { PlanNode } from './plan-tree';

/** How many asynchronous tests may be under way at once. */
const CONCURRENCY = 16;

type Outcome = boolean | Promise<boolean>;
export type CallerJudge = (block: Block, index: number) => Outcome;
type Asker = (block: Block, index: number, entry: () => Entry) => Outcome;

function askerOf(node: PlanNode): Asker {
  if (node.kind === 'caller') {
    const passes = (answer: unknown): boolean => Boolean(answer) !== node.negated;
    return (_listing, _index, entry) => {
      const answer = node.predicate(entry());
      return isThenable(answer) ? Promise.resolve(answer).then(passes) : passes(answer);
    };
  }

  const judge = judgeOf(node, Need.contents);
  const askers = 'operands' in node ? node.operands.map(askerOf) : [];
  const decisive = node.kind === 'any';
  return (block, index, entry) => {
    const verdict = judge(block, index);
    if (verdict === YES || verdict === NO) return verdict === YES;
    const askFrom = (position: number): Outcome => {
      if (position === askers.length) return !decisive;
      const goOn = (passed: boolean): Outcome =>
        passed === decisive ? decisive : askFrom(position + 1);
      const outcome = askers[position](block, index, entry);
      return typeof outcome === 'boolean' ? goOn(outcome) : outcome.then(goOn);
    };
    return askFrom(0);
  };
}

/** The last word on an entry for which everything has been fetched. */
export function callerJudgeOf(node: PlanNode): CallerJudge {
  const ask = askerOf(node);
  return (block, index) => {
    let entry: Entry | undefined;
    return ask(block, index, () => {
      entry ??= new ListedEntry(block, index);
      return entry;
    });
  };
}

/** For a search that asks twice about each directory: whether to list it, and whether to enter it. */
export function rememberingDirectories(judge: CallerJudge): CallerJudge {
  const remembered = new WeakMap<Block, Outcome[]>();
  return (block, index) => {
    if (block.type(index) !== TypeCode.dir) return judge(block, index);
    const outcomes = remembered.get(block) ?? [];
    remembered.set(block, outcomes);
    outcomes[index] ??= judge(block, index);
    return outcomes[index];
  };
}

/** Whether a directory may be entered, in a search that enters none that it lists. */
export function pruningGate(judge: CallerJudge, minDepth: number): CallerJudge {
  return (block, index) => {
    const outcome = block.depth(index) >= minDepth && judge(block, index);
    return typeof outcome === 'boolean' ? !outcome : outcome.then((passed) => !passed);
  };
}

export function* applyCallerTests(flow: Flow, judge: CallerJudge): Flow {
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
        for (const index of indexes) outcomes.push(judge(block, index));
      } catch (error) {
        void Promise.allSettled(outcomes); // Those under way must not fail unheard as well.
        throw error;
      }
      const passed = outcomes.some(isThenable) ? yield* settled(Promise.all(outcomes)) : outcomes;
      const kept = indexes.filter((_, position) => passed[position]);
      if (kept.length > 0) yield new Batch(block, kept);
    }
  }
}
