// The scanner's results as a flow. Nothing is read unless the consumer pulls: that is the
// back-pressure.
import { Batch, type Flow, settled } from '../core/flow';
import type { Gate, Progress, ScanPlan } from './plan';
import { Scanner } from './scanner';
import { type Content, Visit } from './visit';

export function* scanFlow(plan: ScanPlan, progress: Progress): Flow {
  const scanner = new Scanner(plan, progress);
  const { schedule, top } = scanner;
  try {
    while (!top.finished) yield* schedule.advance();
    // Which occurrence of a root is the first is a matter of tree order.
    yield* plan.depthFirst || scanner.repeats ? inTreeOrder(scanner, plan) : asFound(scanner);
  } finally {
    schedule.dispose();
  }
}

function* passesGates(
  { origin, originIndex }: Visit,
  gates: readonly Gate[],
): Generator<Promise<unknown>, boolean, void> {
  for (const gate of gates)
    if (origin && !(yield* settled(gate(origin, originIndex)))) return false;
  return true;
}

function* inTreeOrder(scanner: Scanner, { gates, unique }: ScanPlan): Flow {
  const { schedule, top, repeats } = scanner;
  // What remains to be released, the next item last. A stack, since recursion would overflow.
  const remaining: Content[] = [top];
  for (let item = remaining.pop(); item; item = remaining.pop()) {
    if (item instanceof Visit) {
      const isBarred = gates.length > 0 && !item.begun && !(yield* passesGates(item, gates));
      while (!isBarred && !item.contents) yield* schedule.advance();
      if (isBarred || (unique && !item.begun && !scanner.claim(item.folder))) {
        schedule.drop(item);
        continue;
      }
      item.begun = true;
      if (!item.finished) remaining.push(item);
      const contents = schedule.take(item) ?? [];
      for (let last = contents.length - 1; last >= 0; last--) remaining.push(contents[last]);
    } else {
      const result = repeats && item instanceof Batch ? repeats.firstOccurrences(item) : item;
      if (result) yield result;
    }
  }
}

function* asFound({ schedule, top }: Scanner): Flow {
  const arrived = [top, ...(top.contents ?? []).filter((item) => item instanceof Visit)];
  schedule.onDelivery = (visit) => arrived.push(visit);
  for (;;) {
    for (const visit of arrived.splice(0)) {
      for (const item of schedule.take(visit) ?? []) if (!(item instanceof Visit)) yield item;
    }
    if (schedule.isIdle) return;
    yield* schedule.advance();
  }
}
