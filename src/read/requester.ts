// Performs file operations, such as a stat or a rename, on results that the scan has already
// returned. The operations run on a reader (a file system back end) that is separate from the
// scan's.
import { isAbsolute } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { BASIC_FIELDS } from '../model/metadata';
import type { FileRequest, FileResponse } from '../model/request';
import { EventLoopYielder, nextIteration } from '../system/event-loop';
import { resourceLimit } from '../system/resources';
import type { ByteString } from '../system/text';
import { DirectoryHandles, rootPath } from './directory-handles';
import { createReader, defaultEngine, defaultWorkers, type Engine } from './engine';
import { PoolSize } from './pool-size';
import type { EngineReader, Receiver, Slot } from './reader';
import type { ResolvedRoots } from './resolved-roots';

/** The number of workers is at most the process's descriptor limit divided by this number. */
const LIMIT_PER_WORKER = 16;

interface EngineOptions {
  readonly engine?: Engine;
  readonly workers?: number;
}

/** A file request without the names that it applies to. */
export type Operation = Pick<FileRequest, 'kind'> & Partial<Omit<FileRequest, 'names'>>;

interface Waiter {
  resolve(response: FileResponse): void;
  reject(error: unknown): void;
}

export class Requester implements Receiver {
  private readonly engine: Engine;
  private readonly poolSize: PoolSize;
  /** The callbacks of the pending requests, in the order in which the requests were made. */
  private readonly waiters = new Map<Slot, Waiter>();
  private readonly freeSlots: Slot[] = [];
  private handles: DirectoryHandles | undefined = undefined;
  private isClosed = false;
  private isServing = false;
  private isSubmitDue = false;

  constructor(
    { engine = defaultEngine(), workers }: EngineOptions,
    private readonly roots: ResolvedRoots,
  ) {
    this.engine = engine;
    // Limit the number of workers so that they cannot use up the file descriptors, which would make
    // a concurrent scan fail.
    const limit = resourceLimit('open files') ?? Number.POSITIVE_INFINITY;
    const affordable = Math.ceil(limit / LIMIT_PER_WORKER);
    const size = Math.min(workers ?? defaultWorkers(engine), affordable);
    this.poolSize = new PoolSize(size, workers === undefined && size < affordable);
  }

  /**
   * Performs an operation on some entries of a block. The entries must all be in the same
   * directory.
   */
  request(block: Block, indexes: readonly number[], operation: Operation): Promise<FileResponse> {
    const names = indexes.map((index) => block.rawName(index));
    return this.requestIn(block.parent(indexes[0]), names, operation);
  }

  /**
   * Performs an operation on the given names in a directory. The scan need not have seen the names.
   * After `close`, the promise never settles.
   */
  requestIn(
    directory: Directory,
    given: readonly ByteString[],
    operation: Operation,
  ): Promise<FileResponse> {
    if (this.isClosed) return new Promise(() => {});
    this.handles ??= new DirectoryHandles(this.createReader(), this.roots);
    const reach = (name: ByteString): ByteString =>
      directory.parent || isAbsolute(name) ? name : rootPath(this.roots, directory, name);
    const names = directory.parent ? given : given.map(reach);
    const newName = operation.newName && reach(operation.newName);
    const slot = this.freeSlots.pop() ?? this.waiters.size;
    const handle = this.handles.of(directory);
    this.handles.reader.request(slot, handle, {
      fields: BASIC_FIELDS,
      ...operation,
      names,
      newName,
    });

    // Submit requests together in the next iteration of the event loop. Submitting each request
    // separately would cost more than serving it.
    if (!this.isSubmitDue) nextIteration().then(this.submitNew);
    this.isSubmitDue = true;
    return new Promise((resolve, reject) => this.waiters.set(slot, { resolve, reject }));
  }

  /** Frees the threads and descriptors. Requests that are under way get no response. */
  close(): void {
    this.isClosed = true;
    this.dispose();
  }

  receiveBlock(): void {}

  receiveResponse(slot: Slot, response: FileResponse): void {
    this.waiters.get(slot)?.resolve(response);
    this.waiters.delete(slot);
    this.freeSlots.push(slot);
  }

  receiveLatencies(fast: number, slow: number): void {
    this.poolSize.observe(fast, slow);
  }

  private get reader(): EngineReader | undefined {
    return this.handles?.reader;
  }

  private createReader(): EngineReader {
    return createReader(this.engine, {
      waiting: 'async',
      workers: this.poolSize.workers,
      sorted: false,
      wholeDirectories: false,
      statTypes: 0,
      fields: BASIC_FIELDS,
    });
  }

  private readonly submitNew = (): void => {
    this.isSubmitDue = false;
    try {
      this.submit();
    } catch (error) {
      this.fail(error);
    }
    if (!this.isServing) this.serve().catch((error) => this.fail(error));
  };

  private submit(): void {
    this.reader?.prioritize([...this.waiters.keys()], this.poolSize.workers);
  }

  private async serve(): Promise<void> {
    const yielder = new EventLoopYielder(false);
    this.isServing = true;
    try {
      while (this.waiters.size > 0) {
        await yielder.during(this.reader?.wait());
        this.reader?.collect(this);
        this.submit();
      }
    } finally {
      this.isServing = false;
    }
  }

  private fail(error: unknown): void {
    for (const { reject } of this.waiters.values()) reject(error);
    this.dispose();
  }

  private dispose(): void {
    this.reader?.dispose();
    this.handles = undefined;
    this.waiters.clear();
    this.freeSlots.length = 0;
  }
}
