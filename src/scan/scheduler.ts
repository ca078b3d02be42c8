// Schedules directory reads so that the results to be printed next are read first. Buffers results
// that are read ahead until the output is ready for them.
import { type Block, NO_HANDLE } from '../model/block';
import type { Directory } from '../model/directory';
import type { ScanError } from '../model/errors';
import type { Batch } from '../model/flow';
import type { FileRequest, FileResponse, Task } from '../model/request';
import { PoolSize } from '../read/pool-size';
import type { Reader, ReadFailure, Receiver, Slot, Subtree } from '../read/reader';
import { EventLoopYielder } from '../system/event-loop';
import { locate } from '../system/paths';
import type { ByteString } from '../system/text';
import type { Progress, ScanPlan } from './plan';

/**
 * The memory budget for results that have been read but not yet output. Reading ahead stops when
 * the budget is exceeded.
 */
const MAX_HELD_BYTES = 8 * 1024 * 1024;
/** The approximate memory overhead of holding a block, beyond the block's own bytes. */
const BYTES_PER_BLOCK = 600;
const BYTES_PER_ENTRY = 8;
/**
 * How many jobs are queued for the reader: enough to keep the workers busy while replies are
 * handled. A longer queue is slower, because results wait so long that they drop out of the CPU
 * cache and burden the garbage collector. With a longer queue, a directory's descriptor may also be
 * closed before its subdirectories are read.
 */
const WINDOW = 64;
/** How many jobs are queued for the reader while the memory budget is exceeded. */
const NARROW_WINDOW = 32;

export type Content = Batch | ScanError | Part;

/**
 * A placeholder for output that is not known yet. It stands for a subdirectory that is being read,
 * or for a block of entries that is waiting for a file operation, such as a stat. The placeholder's
 * contents arrive in output order, and may include other placeholders.
 */
export class Part {
  /** The neighbours in the linked list of unfinished `Part` objects, which is in output order. */
  previous: Part | undefined = undefined;
  next: Part | undefined = undefined;
  /**
   * The suspended generator that processes `block`. Undefined unless a file operation is pending.
   */
  task: Task | undefined = undefined;

  /** The results, errors and nested placeholders that are ready but have not been output yet. */
  contents: Content[] | undefined = undefined;
  /**
   * How many directories and entries were read to produce `contents`, and the approximate size of
   * `contents` in bytes.
   */
  directories = 0;
  entries = 0;
  bytes = 0;

  /** `started` is set when the first contents arrive, and `finished` when the last contents arrive. */
  started = false;
  finished = false;
  /** Whether the directory may be entered: every `shouldDescend` test passed. */
  admitted = false;

  constructor(
    readonly slot: Slot,
    /**
     * The block of entries that `task` processes. If this placeholder stands for a subdirectory,
     * this is the block that contains the subdirectory's entry.
     */
    readonly block: Block | undefined,
    /**
     * When a subdirectory is being read, `top` is that subdirectory and `index` is the position of
     * its entry in `block`.
     */
    readonly index: number,
    readonly top: Directory | undefined,
  ) {}
}

type BlockHandler = (
  part: Part,
  block: Block,
  more: boolean,
  failure: ReadFailure | undefined,
) => void;

/**
 * Returns the path by which the reader opens a search root. A root needs a path because it has no
 * open parent directory. All other entries are opened by name, relative to their parent.
 */
function pathForReader(block: Block, row: number, name: ByteString): ByteString {
  const { base, segment } = block.directory(row);
  return locate(base, segment + name);
}

/**
 * Estimates the memory that a file request, such as a stat, needs for each file: two copies of the
 * file's name, plus its metadata.
 */
function bytesPerRequestedName({ byteLength, count }: Block): number {
  return 2 * Math.ceil(byteLength / Math.max(count, 1)) + 64;
}

export class Scheduler implements Receiver {
  /** Called whenever a `Part`, a placeholder in the output, receives new contents. */
  onDelivery: ((part: Part) => void) | undefined = undefined;
  private readonly poolSize: PoolSize;
  private readonly yielder: EventLoopYielder;

  private front: Part | undefined = undefined;
  private back: Part | undefined = undefined;
  private readonly isBreadthFirst: boolean;
  private readonly bySlot: (Part | undefined)[] = [];
  private readonly freeSlots: Slot[] = [];

  private heldBytes = 0;
  private wasOverBudget = false;
  private lastFront: Part | undefined = undefined;
  private isQueueStale = true;

  constructor(
    private readonly reader: Reader,
    plan: ScanPlan,
    private readonly progress: Progress,
    private readonly onBlock: BlockHandler,
  ) {
    this.yielder = new EventLoopYielder(plan.waiting === 'blocking');
    this.isBreadthFirst = plan.breadthFirst ?? false;
    this.poolSize = new PoolSize(plan.workers, plan.mayAddWorkers);
  }

  /**
   * Creates a `Part`, a placeholder for future output, and inserts it just before its parent in the
   * list of unfinished placeholders. Callers must add siblings in output order, and before their
   * parent finishes. The list then stays in output order without any comparison of paths.
   */
  add(parentPart: Part | undefined, block?: Block, index = 0, top?: Directory): Part {
    const part = new Part(this.freeSlots.pop() ?? this.bySlot.length, block, index, top);
    this.bySlot[part.slot] = part;
    // In a breadth-first scan, a subdirectory goes to the end of the list of unfinished work.
    const next = top && this.isBreadthFirst ? undefined : parentPart;
    part.next = next;
    part.previous = next ? next.previous : this.back;
    if (next) next.previous = part;
    else this.back = part;
    if (part.previous) part.previous.next = part;
    else this.front = part;
    this.isQueueStale = true;
    return part;
  }

  /**
   * Queues a subdirectory for reading, and returns the placeholder that will receive its contents.
   */
  read(
    parentPart: Part,
    block: Block,
    index: number,
    { top, follow, levels, stops }: Pick<Subtree, 'top' | 'follow' | 'levels' | 'stops'>,
  ): Part {
    const part = this.add(parentPart, block, index, top);
    const { handle } = block;
    const row = block.parentRow(index);
    const name = handle === NO_HANDLE ? pathForReader(block, row, top.name) : top.name;
    const parentRow = handle === NO_HANDLE ? 0 : row;
    this.reader.read(part.slot, { top, handle, parentRow, name, follow, levels, stops });
    return part;
  }

  /**
   * Runs the generator `task` until it yields a file request, such as a stat, and sends that
   * request to the reader. The reader's response resumes the generator.
   */
  runTask(part: Part, task: Task, response?: FileResponse): void {
    part.task = undefined;
    const next = response ? task.next(response) : task.next();
    if (next.done) return;
    part.task = task;
    this.request(part, next.value);
  }

  /**
   * Counts a block of entries against the memory budget. The memory stays counted until the
   * contents of the placeholder `part` are taken for output.
   */
  hold(part: Part, block: Block): void {
    this.charge(part, block.byteLength + block.count * BYTES_PER_ENTRY);
  }

  deliver(part: Part, contents: Content[], more = false): void {
    if (part.contents) for (const item of contents) part.contents.push(item);
    else part.contents = contents;
    part.started = true;
    this.charge(part, BYTES_PER_BLOCK);
    if (!more) this.finish(part);
    this.onDelivery?.(part);
  }

  /** Removes and returns the contents that have been delivered to `part` since the last call. */
  take(part: Part): Content[] {
    this.progress.directories += part.directories;
    this.progress.entries += part.entries;
    return this.drain(part);
  }

  /** Cancels the work for `part`, and discards everything that was read ahead for it. */
  drop(part: Part): void {
    const dropped = [part];
    for (let next = dropped.pop(); next; next = dropped.pop()) {
      for (const item of this.drain(next)) if (item instanceof Part) dropped.push(item);
      if (next.finished) continue;
      this.reader.cancel(next.slot);
      if (next.task && next.block) this.release(next.block);
      this.finish(next);
    }
  }

  /** Tells the reader that the scan has finished with the directories that hold these entries. */
  release({ handle }: Block): void {
    if (handle !== NO_HANDLE) this.reader.release(handle);
  }

  /**
   * Waits for the reader's replies and handles them. At least one read or request must be pending.
   */
  *advance(): Generator<Promise<void>, void, void> {
    const canWiden = this.wasOverBudget && this.heldBytes <= MAX_HELD_BYTES;
    if (this.isQueueStale || canWiden) this.prioritize();
    this.progress.current = this.front?.top ?? this.front?.block?.directory(0);
    const pause = this.yielder.during(this.reader.wait());
    if (pause) yield pause;

    this.reader.collect(this);
    this.prioritize();
  }

  receiveBlock(slot: Slot, block: Block, more: boolean, failure: ReadFailure | undefined): void {
    this.onBlock(this.bySlot[slot] as Part, block, more, failure);
  }

  receiveResponse(slot: Slot, response: FileResponse): void {
    const part = this.bySlot[slot] as Part;
    this.runTask(part, part.task as Task, response);
  }

  receiveLatencies(fast: number, slow: number): void {
    this.poolSize.observe(fast, slow);
  }

  private charge(part: Part, bytes: number): void {
    part.bytes += bytes;
    this.heldBytes += bytes;
  }

  private request(part: Part, request: FileRequest): void {
    const { slot, block } = part;
    if (block) this.charge(part, request.names.length * bytesPerRequestedName(block));
    if (!block || block.handle !== NO_HANDLE) {
      this.reader.request(slot, block?.handle ?? NO_HANDLE, request);
      return;
    }
    const { directoryRows, ...operation } = request;
    const names = request.names.map((name, at) =>
      pathForReader(block, directoryRows?.[at] ?? 0, name),
    );
    this.reader.request(slot, NO_HANDLE, { ...operation, names });
  }

  /** Refills the reader's queue with the unfinished jobs that the output needs soonest. */
  private prioritize(): void {
    const { front } = this;
    const { workers } = this.poolSize;
    const isOverBudget = this.heldBytes > MAX_HELD_BYTES;
    // While the memory budget is exceeded, run only the job whose results are output next. When
    // that job changes, also queue a few later jobs, once. Those jobs keep the scan parallel, and
    // buffer only a few batches of entries for each level of the tree.
    let window = Math.max(WINDOW, workers * 4);
    if (isOverBudget) window = front === this.lastFront ? 1 : Math.max(NARROW_WINDOW, workers);

    const slots: Slot[] = [];
    for (let part = front; part && window-- > 0; part = part.next) {
      if (!(isOverBudget && part.started && part !== front)) slots.push(part.slot);
    }
    this.reader.prioritize(slots, workers);
    this.progress.workers = Math.max(this.progress.workers, workers);
    this.lastFront = front;
    this.wasOverBudget = isOverBudget;
    this.isQueueStale = false;
  }

  private finish(part: Part): void {
    const { previous, next, slot } = part;
    if (next) next.previous = previous;
    else this.back = previous;
    if (previous) previous.next = next;
    else this.front = next;
    part.previous = undefined;
    part.next = undefined;
    part.finished = true;
    this.bySlot[slot] = undefined;
    this.freeSlots.push(slot);
    this.isQueueStale = true;
  }

  private drain(part: Part): Content[] {
    const { contents = [] } = part;
    this.heldBytes -= part.bytes;
    part.contents = undefined;
    part.directories = 0;
    part.entries = 0;
    part.bytes = 0;
    return contents;
  }
}
