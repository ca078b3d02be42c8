// The interface that both engines implement.
import type { Block } from '../model/block';
import type { Directory, Identity } from '../model/directory';
import type { TypeSet } from '../model/entry';
import type { FieldSet } from '../model/metadata';
import type { FileRequest, FileResponse } from '../model/request';
import type { Stops } from '../model/stops';
import type { ByteString } from '../system/text';

/** The device in identities that a reader makes up itself, and gives to one directory each. */
export const MADE_UP_DEVICE = -1;

/** A small number, chosen by the caller, that names a job until its last reply. */
export type Slot = number;

/**
 * What the calling thread does while it waits: `blocking` sleeps, `async` returns to the event loop,
 * and `brief` returns to it only after a short sleep, which is faster where the thread has no other work.
 */
export type Waiting = 'blocking' | 'brief' | 'async';

export interface ReadOptions {
  readonly waiting: Waiting;
  readonly workers: number;
  /** Whether names come in byte order. If not, a huge directory is read in pieces. */
  readonly sorted: boolean;
  /** Whether a directory below which nothing is entered must come in one block. Needs `sorted`. */
  readonly wholeDirectories: boolean;
  /** Whether a reader that descends sorts naturally each directory whose names are all ASCII. */
  readonly natural?: boolean;
  /** Whether a reader that descends repeats an entered directory's entry after the contents. */
  readonly childrenFirst?: boolean;
  /** The types of entry whose metadata comes with their block. */
  readonly statTypes: TypeSet;
  readonly fields: FieldSet;
  /** What `isFsIntercepted` has said, if the caller has asked already. */
  readonly isIntercepted?: boolean;
}

/** A directory to read. The reader may also read below it, within `levels` and `stops`. */
export interface Subtree {
  /** The reader sets its `identity`, if it can be opened. */
  readonly top: Directory;
  /** Its parent, as a block's handle and a row there. With NO_HANDLE, `name` is a path. */
  readonly handle: number;
  readonly parentRow: number;
  readonly name: ByteString;
  readonly follow: boolean;
  /** How far below the top the reader may descend, and where it must not. */
  readonly levels: number;
  readonly stops: Stops;
}

/**
 * Why the top of a subtree could not be opened or fully read. A failure below the top leaves a hole
 * instead.
 */
export interface ReadFailure {
  readonly operation: 'open' | 'read';
  /** Negative. */
  readonly errno: number;
}

export interface Receiver {
  /** A failure comes with the last block. */
  receiveBlock(slot: Slot, block: Block, more: boolean, failure: ReadFailure | undefined): void;
  receiveResponse(slot: Slot, response: FileResponse): void;
  /** How many reads since the last call were about as fast as memory, and how many were not. */
  receiveLatencies(fast: number, slow: number): void;
}

/** Runs two kinds of job: a subtree gives one block or more, and a request gives one response. */
export interface Reader {
  read(slot: Slot, subtree: Subtree): void;
  request(slot: Slot, handle: number, request: FileRequest): void;
  cancel(slot: Slot): void;
  /** Says that no more jobs will name this block's handle. */
  release(handle: number): void;
  /** Makes the reader leave a hole at any directory that may have this identity. */
  stopAt(identity: Identity): void;
  /** Which jobs to work on, most urgent first. The others wait. */
  prioritize(slots: Slot[], workers: number): void;
  /** Waits for something to collect. Returns no promise if it blocked or need not wait. */
  wait(): Promise<void> | undefined;
  /** Hands the replies that are ready to the receiver. `prioritize` must be called next. */
  collect(receiver: Receiver): void;
  /** Cancels everything, and resolves a pending `wait`. */
  dispose(): void;
}

/** A directory that another reader has read. */
export interface KnownDirectory {
  /** With NO_HANDLE, `name` is a path. */
  readonly parentHandle: number;
  readonly name: ByteString;
  readonly follow: boolean;
  readonly identity: Identity;
  /** Whether requests fail if it now has another identity. */
  readonly mustBeSame: boolean;
}

/** The reader of an engine, which can also serve requests apart from a scan. */
export interface EngineReader extends Reader {
  /** Returns a handle for requests in the directory. It is opened when one needs it. */
  addDirectory(directory: KnownDirectory): number;
}
