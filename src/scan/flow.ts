// The generators that run a scan and yield its results. Nothing is read until the caller asks for
// more results, so a slow caller slows the scan down.
import type { Block } from '../model/block';
import { TypeCode } from '../model/entry';
import type { ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import type { ShouldDescend } from '../model/needs';
import { packBlock } from '../model/packing';
import { DirectoryHandles } from '../read/directory-handles';
import { createReader } from '../read/engine';
import { awaited, type Pausing } from '../system/event-loop';
import type { Progress, ScanPlan } from './plan';
import { collectGarbageUnderBun } from './roots';
import { TreeScanner } from './scanner';
import { type Content, Part } from './scheduler';

export function* scanFlow(plan: ScanPlan, progress: Progress): Flow {
  const reader = plan.ownReader?.() ?? createReader(plan.engine, plan);
  try {
    const scanner = new TreeScanner(reader, plan, progress);
    const groups = yield* scanner.findRoots();
    // Where roots overlap, only an entry's first occurrence is listed. Tree order is needed to
    // define which occurrence is first.
    const inTreeOrder = plan.depthFirst || scanner.deduplicator !== undefined;
    for (let group = groups.shift(); group; group = groups.shift()) {
      for (let level = [scanner.start(group)]; level.length > 0; )
        level = yield* yieldResults(scanner, plan, level, inTreeOrder);
      collectGarbageUnderBun(groups.length);
    }
  } finally {
    reader.dispose();
  }
}

/** Scans the contents of directories that another scan has listed, one directory at a time. */
export class ContentsScanner {
  private open: { handles: DirectoryHandles; scanner: TreeScanner } | undefined = undefined;

  constructor(
    private readonly plan: ScanPlan,
    private readonly progress: Progress,
  ) {}

  /** Yields the directory's own entry, and then every entry below the directory. */
  *scan(listed: Block, index: number): Flow {
    const { plan } = this;
    if (!this.open) {
      const reader = createReader(plan.engine, plan);
      const handles = new DirectoryHandles(reader, plan.resolvedRoots);
      this.open = { handles, scanner: new TreeScanner(reader, plan, this.progress) };
    }
    const { handles, scanner } = this.open;
    const parent = listed.parent(index);
    const entry = { name: listed.rawName(index), type: TypeCode.dir };
    const block = packBlock([parent], [entry], undefined, handles.take(parent));
    if (listed.followed?.has(index)) block.followed = new Set([0]);
    yield* yieldResults(scanner, plan, [scanner.start({ block, failures: [] })], true);
  }

  close(): void {
    this.open?.handles.reader.dispose();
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
 * Whether even an unsorted search must wait for this `Part` (a placeholder for pending results)
 * before it outputs anything later. True if the pending results include a directory that is already
 * being read, because that directory must be listed before its contents.
 */
function holdsUpOthers({ top, block }: Part): boolean {
  return !top && block !== undefined && block.enteredCount > 0;
}

/**
 * Yields the results of each `Part`. A `Part` is a placeholder for results that may not be ready
 * yet, and can contain further `Part`s. A stack holds the items still to be output.
 *
 * If the next `Part` is not ready, a scan in tree order waits for it. An unsorted scan sets that
 * `Part` aside and goes on with the other items.
 *
 * A breadth-first scan yields only one level of the tree per call. It returns the `Part`s of the
 * subdirectories, which form the next level.
 */
function* yieldResults(
  scanner: TreeScanner,
  plan: ScanPlan,
  parts: Part[],
  inTreeOrder: boolean,
): Pausing<Batch | ScanError, Part[]> {
  const { scheduler, deduplicator } = scanner;
  const { shouldDescend, unique } = plan;
  const nextLevel: Part[] = [];
  const ready: Content[][] = [parts.reverse()];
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
      if (item.top && !item.admitted && plan.breadthFirst) {
        item.admitted = true;
        nextLevel.push(item);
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
  return nextLevel;
}
