// The scanner's results as a flow. Nothing is read unless the consumer pulls: that is the
// back-pressure.
import { Batch, type Flow } from '../model/flow';
import type { ShouldDescend } from '../model/needs';
import { createReader } from '../read/engine';
import { awaited } from '../system/event-loop';
import type { Progress, ScanPlan } from './plan';
import { collectGarbageUnderBun } from './roots';
import { TreeScanner } from './scanner';
import { type Content, Part } from './scheduler';

export function* scanFlow(plan: ScanPlan, progress: Progress): Flow {
  const reader = plan.ownReader?.() ?? createReader(plan.engine, plan);
  try {
    const scanner = new TreeScanner(reader, plan, progress);
    const groups = yield* scanner.findRoots();
    // Deduplicating roots needs tree order, which defines the first occurrence.
    const inTreeOrder = plan.depthFirst || scanner.deduplicator !== undefined;
    for (let group = groups.shift(); group; group = groups.shift()) {
      yield* yieldResults(scanner, plan, scanner.start(group), inTreeOrder);
      collectGarbageUnderBun(groups.length);
    }
  } finally {
    reader.dispose();
  }
}

function* mayDescend(
  { block, index }: Part,
  shouldDescend: readonly ShouldDescend[],
): Generator<Promise<unknown>, boolean, void> {
  for (const check of shouldDescend)
    if (block && !(yield* awaited(check(block, index)))) return false;
  return true;
}

/**
 * Whether the output must wait for this part even when unsorted. A directory must precede its
 * entries, and later blocks may hold entries of the directories that this block has entered.
 */
function holdsUpOthers({ top, block }: Part): boolean {
  return !top && block !== undefined && block.enteredCount > 0;
}

/**
 * Yields a part's contents, and those of the parts nested in it. A stack holds what remains, with
 * the next item last. In tree order the stack waits at each part that is not ready; otherwise that
 * part gets a stack of its own.
 */
function* yieldResults(
  scanner: TreeScanner,
  plan: ScanPlan,
  first: Part,
  inTreeOrder: boolean,
): Flow {
  const { scheduler, deduplicator } = scanner;
  const { shouldDescend, unique } = plan;
  const ready: Content[][] = [[first]];
  const waiting = new Map<Part, Content[]>();
  scheduler.onDelivery = (part) => {
    const stack = waiting.get(part);
    if (stack && waiting.delete(part)) ready.push(stack);
  };

  while (ready.length > 0 || waiting.size > 0) {
    if (ready.length === 0) yield* scheduler.advance();
    const stack = ready.pop() ?? [];
    for (let item = stack.pop(); item; item = stack.pop()) {
      if (!(item instanceof Part)) {
        const result =
          deduplicator && item instanceof Batch ? deduplicator.firstOccurrences(item) : item;
        if (result) yield result;
        continue;
      }
      if (item.top && !item.admitted && (shouldDescend.length > 0 || unique)) {
        item.admitted = yield* mayDescend(item, shouldDescend);
        while (item.admitted && unique && !item.contents) yield* scheduler.advance();
        if (!item.admitted || (unique && !scanner.claim(item.top))) {
          scheduler.drop(item);
          continue;
        }
      }
      if (item.contents) {
        if (!item.finished) stack.push(item);
        const contents = scheduler.take(item);
        for (let last = contents.length - 1; last >= 0; last--) stack.push(contents[last]);
      } else if (inTreeOrder || holdsUpOthers(item)) {
        stack.push(item);
        waiting.set(item, stack);
        break;
      } else {
        waiting.set(item, [item]);
      }
    }
  }
}
