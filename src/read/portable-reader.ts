import { NO_HANDLE } from '../model/block';
import { packBlock, sharedAllocator } from '../model/packing';
import type { FileRequest, FileResponse } from '../model/request';
import { isOutOfDescriptors } from '../system/errors';
import { finishAsync, finishBlocking, nextIteration, type Pausing } from '../system/event-loop';
import { asPrefix } from '../system/paths';
import type { ByteString } from '../system/text';
import { FileSystem } from './portable-calls';
import { mapped, type Piece, type PortableContext, PortableDirectory } from './portable-directory';
import { type DirectoryChain, respondAlong, respondByPath } from './portable-requests';
import type { EngineReader, KnownDirectory, ReadOptions, Receiver, Slot, Subtree } from './reader';
import { Patience } from './shortage';

/**
 * No new read starts while this many entries are waiting for the scanner to collect them. So the
 * scan pauses if its results are consumed slowly.
 */
const MAX_UNCOLLECTED_ENTRIES = 32 * 1024;

interface Job<Result = unknown> {
  state: 'waiting' | 'running' | 'finished' | 'cancelled';
  run(): Pausing<never, Result>;
  lackedDescriptors(result: Result): boolean;
  size(result: Result): number;
  deliver(result: Result, receiver: Receiver): void;
  /** Frees the job's resources. Called once the job is cancelled and is no longer running. */
  close?(): void;
}

/**
 * The directory reader that uses node:fs. It schedules jobs as the native addon's thread pool does,
 * but runs them on libuv's threads. It never enters a subdirectory by itself, so each batch of
 * entries that it returns comes from one directory.
 */
export class PortableReader implements EngineReader {
  private readonly context: PortableContext;
  private readonly isBlocking: boolean;
  private readonly jobs: (Job | undefined)[] = [];
  /** The path of each handle's directory, ending with a separator, indexed by handle. */
  private readonly prefixes: ByteString[] = [];
  /** The ancestors of each directory passed to `addDirectory`, indexed by handle. */
  private readonly chains: (DirectoryChain | undefined)[] = [];
  private readonly freeHandles: number[] = [];
  private readonly patience = new Patience();
  private readonly allocate = sharedAllocator();
  /** The jobs to run, with the most urgent job last. */
  private queue: Job[] = [];
  private finished: { job: Job; result: unknown }[] = [];
  private finishedEntries = 0;
  private running = 0;
  private maxRunning: number;
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(options: ReadOptions) {
    this.isBlocking = options.waiting === 'blocking';
    this.context = {
      fs: new FileSystem(this.isBlocking, options.isIntercepted),
      options,
      streams: 0,
    };
    this.maxRunning = options.workers;
  }

  read(slot: Slot, { top, handle, name }: Subtree): void {
    const directory = new PortableDirectory(this.context, this.prefixOf(handle) + name);
    const job: Job<Piece> = {
      state: 'waiting',
      run: () => directory.list(() => job.state === 'cancelled'),
      lackedDescriptors: ({ failure }) =>
        failure?.operation === 'open' && isOutOfDescriptors(failure.errno),
      size: ({ entries }) => entries.length,
      deliver: ({ entries, metadata, more, failure }, receiver) => {
        const blockHandle = this.newHandle(directory.prefix);
        if (failure?.operation !== 'open') top.identity = directory.identity;
        if (more) job.state = 'waiting';
        const block = packBlock([top], entries, metadata, blockHandle, this.allocate);
        receiver.receiveBlock(slot, block, more, failure);
      },
      close: () => directory.closeStream(),
    };
    this.jobs[slot] = job;
  }

  request(slot: Slot, handle: number, request: FileRequest): void {
    const prefix = this.prefixOf(handle);
    const chain = this.chains[handle];
    const { fs } = this.context;
    const isCancelled = (): boolean => job.state === 'cancelled';
    const job: Job<FileResponse> = {
      state: 'waiting',
      run: () =>
        chain
          ? respondAlong(fs, chain, request, isCancelled)
          : respondByPath(fs, prefix, request, isCancelled),
      lackedDescriptors: ({ metadata }) =>
        request.names.some((_, row) => isOutOfDescriptors(metadata.error(row))),
      size: () => request.names.length,
      deliver: (response, receiver) => receiver.receiveResponse(slot, response),
    };
    this.jobs[slot] = job;
  }

  addDirectory(directory: KnownDirectory): number {
    const path = this.prefixOf(directory.parentHandle) + directory.name;
    const handle = this.newHandle(asPrefix(path));
    this.chains[handle] = { ...directory, path, parent: this.chains[directory.parentHandle] };
    return handle;
  }

  cancel(slot: Slot): void {
    const job = this.jobs[slot];
    if (!job) return;
    this.jobs[slot] = undefined;
    if (job.state !== 'running') job.close?.();
    job.state = 'cancelled';
  }

  release(handle: number): void {
    if (this.chains[handle]) this.chains[handle] = undefined;
    this.freeHandles.push(handle);
  }

  /** Does nothing, because this reader never enters a subdirectory by itself. */
  stopAt(): void {}

  prioritize(slots: Slot[]): void {
    this.queue = mapped(slots, (slot) => this.jobs[slot] as Job).reverse();
    if (!this.isBlocking) this.startJobs();
  }

  wait(): Promise<void> | undefined {
    if (this.isBlocking) {
      const job = this.takeJob();
      if (job) this.finish(job, finishBlocking(job.run()));
    }
    if (this.isBlocking || this.finished.length > 0 || this.failure) return undefined;
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  collect(receiver: Receiver): void {
    if (this.failure) throw this.failure;
    const { finished } = this;
    this.finished = [];
    this.finishedEntries = 0;
    for (const { job, result } of finished) {
      if (job.state !== 'cancelled') job.deliver(result, receiver);
    }
  }

  dispose(): void {
    for (const slot of this.jobs.keys()) this.cancel(slot);
    this.wake?.();
  }

  private newHandle(prefix: ByteString): number {
    const handle = this.freeHandles.pop() ?? this.prefixes.length;
    this.prefixes[handle] = prefix;
    return handle;
  }

  private prefixOf(handle: number): ByteString {
    return handle === NO_HANDLE ? '' : this.prefixes[handle];
  }

  private takeJob(): Job | undefined {
    let job = this.queue.pop();
    while (job && job.state !== 'waiting') job = this.queue.pop();
    return job;
  }

  private startJobs(): void {
    while (this.running < this.maxRunning && this.finishedEntries < MAX_UNCOLLECTED_ENTRIES) {
      const job = this.takeJob();
      if (!job) return;
      this.start(job);
    }
  }

  private start(job: Job, isRetry = false): void {
    const isAlone = this.maxRunning === 1;
    job.state = 'running';
    this.running++;
    const onEnd = (result: unknown, error?: unknown): void => {
      this.running--;
      if (job.state === 'cancelled') {
        job.close?.();
      } else if (!result) {
        job.state = 'finished';
        this.failure = error;
        this.wake?.();
      } else if (!job.lackedDescriptors(result)) {
        if (isRetry) this.patience.restore();
        this.finish(job, result);
      } else if (!isAlone) {
        // The job could not get a file descriptor, perhaps because the scan's other jobs hold too
        // many. Run fewer jobs at once from now on.
        this.maxRunning = Math.max(1, Math.min(this.maxRunning, this.running));
        job.state = 'waiting';
        this.queue.push(job);
      } else if (this.patience.isLeft) {
        this.running++;
        this.patience.retryLater(() => {
          this.running--;
          if (job.state === 'cancelled') this.startJobs();
          else this.start(job, true);
        });
      } else {
        this.finish(job, result);
      }
      // Start no new job while a finished job awaits collection, because the scanner is about to
      // send a new queue of jobs. Starting those jobs together wakes libuv's threads only once.
      if (this.finished.length === 0) this.startJobs();
    };
    finishAsync(job.run()).then(onEnd, (error) => onEnd(undefined, error));
  }

  private finish(job: Job, result: unknown): void {
    job.state = 'finished';
    this.finished.push({ job, result });
    this.finishedEntries += job.size(result);
    // Wake the scanner in the next iteration of the event loop, so that it collects several
    // finished jobs at once.
    if (this.wake && this.running > 0) nextIteration().then(this.wake);
    else this.wake?.();
    this.wake = undefined;
  }
}
