// The directory reader for a glob that was given the `fs` option, or whose host program intercepts
// node:fs. Like the portable reader, this reader returns each directory as a separate block of
// entries.
import { isAbsolute, resolve } from 'node:path';
import { NO_HANDLE } from '../model/block';
import { TypeCode } from '../model/entry';
import { Field, fieldsIn, Metadata } from '../model/metadata';
import { type NamedEntry, packBlock, sharedAllocator } from '../model/packing';
import type { FileRequest, FileResponse } from '../model/request';
import { FileSystem } from '../read/portable-calls';
import { respondByPath } from '../read/portable-requests';
import type { Reader, ReadFailure, Receiver, Slot, Subtree } from '../read/reader';
import { finishAsync, finishBlocking, nextIteration, type Pausing } from '../system/event-loop';
import { asPrefix } from '../system/paths';
import type { ByteString } from '../system/text';
import { Adapter, errnoIn } from './adapter';
import type { FileSystemAdapter } from './options';

type Delivery = (receiver: Receiver) => void;
type AdapterJob = Pausing<never, Delivery>;

/** The path and the real path of a directory that has been read, each ending with a separator. */
interface Place {
  readonly prefix: ByteString;
  readonly realPrefix: ByteString;
}

const NO_PLACE: Place = { prefix: '', realPrefix: '' };

export class AdapterReader implements Reader {
  private readonly adapter: Adapter;
  private readonly allocate = sharedAllocator();
  private readonly places = new Map<number, Place>();
  private handles = 0;
  /**
   * `jobs` holds the jobs that are not yet collected or cancelled, keyed by the scanner's `Slot`
   * for each job. `waiting` holds the keys of the jobs that have not started.
   */
  private readonly jobs = new Map<Slot, AdapterJob>();
  private readonly waiting = new Set<Slot>();
  private queue: Slot[] = [];
  private readonly finished: { slot: Slot; job: AdapterJob; deliver: Delivery }[] = [];
  private wake: (() => void) | undefined;

  constructor(
    fs: FileSystemAdapter,
    private readonly isBlocking: boolean,
  ) {
    this.adapter = new Adapter(fs, isBlocking);
  }

  read(slot: Slot, subtree: Subtree): void {
    this.add(slot, this.list(slot, this.places.get(subtree.handle) ?? NO_PLACE, subtree));
  }

  request(slot: Slot, handle: number, request: FileRequest): void {
    this.add(slot, this.respond(slot, this.places.get(handle) ?? NO_PLACE, request));
  }

  cancel(slot: Slot): void {
    this.jobs.delete(slot);
    this.waiting.delete(slot);
  }

  release(handle: number): void {
    this.places.delete(handle);
  }

  /** Does nothing, because this reader never enters a subdirectory by itself. */
  stopAt(): void {}

  prioritize(slots: Slot[]): void {
    this.queue = slots;
  }

  wait(): Promise<void> | undefined {
    for (const slot of this.queue) {
      if (!this.waiting.delete(slot)) continue;
      this.start(slot, this.jobs.get(slot) as AdapterJob);
      if (this.isBlocking) break;
    }
    if (this.finished.length > 0) return undefined;
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  collect(receiver: Receiver): void {
    for (const { slot, job, deliver } of this.finished.splice(0)) {
      if (this.jobs.get(slot) !== job) continue;
      this.jobs.delete(slot);
      deliver(receiver);
    }
  }

  dispose(): void {
    this.jobs.clear();
    this.waiting.clear();
    this.wake?.();
  }

  private add(slot: Slot, job: AdapterJob): void {
    this.jobs.set(slot, job);
    this.waiting.add(slot);
  }

  private start(slot: Slot, job: AdapterJob): void {
    const finish = (deliver: Delivery): void => {
      this.finished.push({ slot, job, deliver });
      // Wake the scanner in the next iteration of the event loop, so that it collects several
      // finished jobs at once.
      if (this.wake) nextIteration().then(this.wake);
      this.wake = undefined;
    };
    const fail = (error: unknown): void =>
      finish(() => {
        throw error;
      });
    if (this.isBlocking) finish(finishBlocking(job));
    else finishAsync(job).then(finish, fail);
  }

  private *list(slot: Slot, parent: Place, { top, handle, name, follow }: Subtree): AdapterJob {
    const { adapter } = this;
    const path = handle === NO_HANDLE ? resolve(name) : parent.prefix + name;
    const realPath = follow ? yield* adapter.realPath(path) : parent.realPrefix + name;
    let entries: NamedEntry[] = [];
    let failure: ReadFailure | undefined;
    try {
      entries = yield* adapter.entries(path);
      top.identity = adapter.identityOf(realPath);
    } catch (error) {
      failure = { operation: 'open', errno: errnoIn(error) };
    }
    return (receiver) => {
      const own = this.handles++;
      this.places.set(own, { prefix: asPrefix(path), realPrefix: asPrefix(realPath) });
      const block = packBlock([top], entries, undefined, own, this.allocate);
      receiver.receiveBlock(slot, block, false, failure);
    };
  }

  private *respond(slot: Slot, place: Place, request: FileRequest): AdapterJob {
    const { kind, fields } = request;
    // Use the caller's custom `fs` functions when the scanner asks for the device and inode of a
    // root or of a link's target. All other requests are for git's files, which those functions
    // cannot read.
    const asksIdentity = fieldsIn(fields).includes(Field.inodeLow);
    const response =
      asksIdentity && (kind === 'stat' || place === NO_PLACE)
        ? yield* this.identify(place, request)
        : yield* respondByPath(new FileSystem(this.isBlocking), place.prefix, request);
    return (receiver) => receiver.receiveResponse(slot, response);
  }

  private *identify(place: Place, { names, fields }: FileRequest): Pausing<never, FileResponse> {
    const { adapter } = this;
    const metadata = Metadata.empty(fields, names.length);
    for (const [row, name] of names.entries()) {
      const path = isAbsolute(name) ? name : place.prefix + name;
      try {
        const type = yield* adapter.type(path);
        const isDirectory = type === TypeCode.dir;
        const identity = adapter.identityOf(isDirectory ? yield* adapter.realPath(path) : '');
        metadata.set(row, Field.error, 0);
        metadata.set(row, Field.mode, type << 12);
        metadata.set(row, Field.device, identity.device);
        metadata.set(row, Field.inodeHigh, identity.inodeHigh);
        metadata.set(row, Field.inodeLow, identity.inodeLow);
      } catch (error) {
        metadata.set(row, Field.error, errnoIn(error));
      }
    }
    return { metadata, text: () => '', bytes: () => Buffer.alloc(0) };
  }
}
