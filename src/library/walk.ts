import type { Entry } from '../model/entry';
import { type ErrorHandler, ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { callable, type PathLike } from '../model/validation';
import { ListedEntry } from '../read/listed-entry';
import { awaited, finishAsync, finishBlocking, type Pausing } from '../system/event-loop';
import { type Scan, scan } from './builder';
import { startSearch, withoutErrors } from './run';

/**
 * What the `enter` hook may return. `skip` skips the contents of this entry. `skip-siblings` skips
 * those contents and the remaining entries of the parent directory. `stop` ends the walk.
 */
export type WalkAction = 'skip' | 'skip-siblings' | 'stop';

// biome-ignore lint/suspicious/noConfusingVoidType: a visitor need not return anything
type HookResult = WalkAction | undefined | void;

export interface WalkOptions {
  /** Called for the root and for every entry below the root. A directory comes before its contents. */
  enter?(entry: Entry): HookResult | PromiseLike<HookResult>;
  /** Called for each directory that was entered, after its contents. */
  leave?(entry: Entry): unknown;
  onError?: ErrorHandler;
  followSymlinks?: boolean;
  /** Whether siblings come in the file system's order, unsorted. The walk is still depth-first. */
  unsorted?: boolean;
  signal?: AbortSignal;
}

function searchFor(root: PathLike, options: WalkOptions): Scan {
  for (const hook of ['enter', 'leave'] as const) if (options[hook]) callable(hook, options[hook]);
  let search = scan().in(root).minDepth(0);
  if (options.followSymlinks) search = search.followSymlinks();
  if (options.unsorted) search = search.unsorted();
  if (options.onError) search = search.onError(options.onError);
  return options.signal ? search.signal(options.signal) : search;
}

/**
 * Calls the `enter` and `leave` hooks for the entries that the search finds. `visit` consumes the
 * entries, and yields only errors and the promises that its caller must wait for.
 */
class Walker {
  private readonly entered: Entry[] = [];
  /** Entries at this depth or deeper are skipped, until a shallower entry arrives. */
  private skippedDepth = Number.POSITIVE_INFINITY;

  constructor(private readonly options: WalkOptions) {}

  /**
   * Whether to enter a directory. The scanner calls this right after yielding the directory's own
   * entry.
   */
  shouldDescend(depth: number): boolean {
    return this.entered.length > depth;
  }

  *visit(flow: Flow): Flow {
    for (const item of flow) {
      if (item instanceof Batch) {
        if ((yield* this.enterEach(item)) === 'stop') return;
      } else if (item instanceof ScanError) {
        if (item.depth >= this.skippedDepth) continue;
        yield* this.leaveTo(item.depth + 1);
        yield item;
      } else {
        yield item;
      }
    }
    yield* this.leaveTo(0);
  }

  /**
   * Calls `enter` for each entry of a batch. The entries have the same depth, because in a walk
   * each batch comes from one directory.
   */
  private *enterEach(batch: Batch): Pausing<never, 'stop' | undefined> {
    const depth = batch.block.depth(0);
    if (depth >= this.skippedDepth) return undefined;
    this.skippedDepth = Number.POSITIVE_INFINITY;
    for (const index of batch.indexes()) {
      yield* this.leaveTo(depth);
      this.options.signal?.throwIfAborted();
      const entry = new ListedEntry(batch.block, index);
      const action = yield* awaited(this.options.enter?.(entry));
      if (action === 'stop') return action;
      if (action === 'skip-siblings') {
        this.skippedDepth = depth;
        break;
      }
      if (action !== 'skip' && entry.isDirectory()) this.entered.push(entry);
    }
    return undefined;
  }

  private *leaveTo(depth: number): Pausing<never> {
    while (this.entered.length > depth) {
      const directory = this.entered.pop() as Entry;
      yield* awaited(this.options.leave?.(directory));
    }
  }
}

function* runWalk(
  root: PathLike,
  options: WalkOptions,
  waiting: 'blocking' | 'async',
): Pausing<never> {
  const search = searchFor(root, options).options;
  const walker = new Walker(options);
  const flow = startSearch(search, waiting, {
    shouldDescend: (block, index) => walker.shouldDescend(block.depth(index)),
  });
  for (const item of withoutErrors(walker.visit(flow), search.onError)) {
    if (item instanceof Promise) yield item;
  }
}

/** Visits a tree depth-first. The hooks may be async; each is awaited before the next is called. */
export function walk(root: PathLike, options: WalkOptions): Promise<void> {
  return finishAsync(runWalk(root, options, 'async'));
}

/** Like `walk`, but blocks the thread. */
export function walkSync(root: PathLike, options: WalkOptions): void {
  finishBlocking(runWalk(root, options, 'blocking'));
}
