// The interface for reading directories and files. The native addon and node:fs each have a reader
// that implements it.
import type { Block } from '../model/block';
import type { Directory, Identity } from '../model/directory';
import type { TypeSet } from '../model/entry';
import type { FieldSet } from '../model/metadata';
import type { FileRequest, FileResponse } from '../model/request';
import type { Stops } from '../model/stops';
import type { ByteString } from '../system/text';

/**
 * The device number that a reader uses when it invents a directory's device and inode. Each
 * invented pair belongs to exactly one directory.
 */
export const MADE_UP_DEVICE = -1;

/** A small number, chosen by the caller, that identifies a job until the job's last reply. */
export type Slot = number;

/**
 * How the calling thread waits for the reader. `blocking` sleeps until a reply is ready, and
 * `async` returns to the event loop at once. `brief` sleeps for a moment and then returns to the
 * event loop. `brief` is faster than `async` if the thread has no other work.
 */
export type Waiting = 'blocking' | 'brief' | 'async';

export interface ReadOptions {
  readonly waiting: Waiting;
  readonly workers: number;
  /**
   * Whether each directory's names are sorted by their bytes. If not, a huge directory is read a
   * few thousand entries at a time.
   */
  readonly sorted: boolean;
  /**
   * If true, a directory's entries all arrive in one batch (`Block`), unless the reader descends
   * into one of its subdirectories. Requires `sorted`.
   */
  readonly wholeDirectories: boolean;
  /**
   * Whether the native reader sorts names in natural order (`a2` before `a10`). It does so only in
   * directories whose names are all ASCII.
   */
  readonly natural?: boolean;
  /**
   * Whether the native reader returns a subdirectory's own entry twice: once before the
   * subdirectory's contents, and again after them. Applies to the subdirectories that it enters.
   */
  readonly childrenFirst?: boolean;
  /**
   * The entry types that the reader stats while reading, so that their metadata arrives with the
   * block.
   */
  readonly statTypes: TypeSet;
  readonly fields: FieldSet;
  /**
   * Whether each file needs a stat of its own. If false, Windows takes the metadata from the
   * directory listing instead. That metadata can be out of date for a file that is being written or
   * has several hard links.
   */
  readonly exactMetadata?: boolean;
  /** The result of `isFsIntercepted()`, if the caller already has it. */
  readonly isIntercepted?: boolean;
}

/**
 * A directory to read. The reader may also read its subdirectories, as far as `levels` and `stops`
 * allow.
 */
export interface Subtree {
  /** The directory to read. The reader sets `top.identity` if the directory can be opened. */
  readonly top: Directory;
  /**
   * `handle` and `parentRow` locate the parent directory of `top`. `handle` identifies the batch of
   * entries in which `top` was found, and `parentRow` is an index into that batch's table of
   * directories. If `handle` is NO_HANDLE, `name` is a path.
   */
  readonly handle: number;
  readonly parentRow: number;
  readonly name: ByteString;
  readonly follow: boolean;
  /**
   * `levels` is how far below `top` the reader may descend, and `stops` says which directories it
   * must not enter.
   */
  readonly levels: number;
  readonly stops: Stops;
}

/**
 * The error from opening or reading the top directory of a subtree. An error in a subdirectory is
 * not reported this way: the reader leaves that subdirectory unread, and the scanner retries it.
 */
export interface ReadFailure {
  readonly operation: 'open' | 'read';
  /** The error number, which is negative as in libuv. */
  readonly errno: number;
}

export interface Receiver {
  /**
   * Receives one batch of entries from a subtree that is being read. `more` says whether further
   * batches follow. Only the last batch can have a `failure`.
   */
  receiveBlock(slot: Slot, block: Block, more: boolean, failure: ReadFailure | undefined): void;
  receiveResponse(slot: Slot, response: FileResponse): void;
  /** Receives the numbers of fast reads (as from a cache) and slow reads since the last call. */
  receiveLatencies(fast: number, slow: number): void;
}

/**
 * Runs two kinds of job. `read` lists a subtree, and produces one or more batches of entries.
 * `request` does a file operation such as a stat, and produces one response.
 */
export interface Reader {
  read(slot: Slot, subtree: Subtree): void;
  request(slot: Slot, handle: number, request: FileRequest): void;
  cancel(slot: Slot): void;
  /** Tells the reader that no more jobs will use this handle. */
  release(handle: number): void;
  /**
   * Tells the reader not to descend on its own into any directory that may have this device and
   * inode. The scanner decides whether to enter such a directory.
   */
  stopAt(identity: Identity): void;
  /** Sets the jobs to work on, most urgent first. Jobs that are not listed wait. */
  prioritize(slots: Slot[], workers: number): void;
  /**
   * Waits until a reply is ready, either by blocking or by returning a promise. Returns undefined
   * if no promise is needed.
   */
  wait(): Promise<void> | undefined;
  /** Passes the replies that are ready to `receiver`. The caller must then call `prioritize`. */
  collect(receiver: Receiver): void;
  /** Cancels everything, and resolves a pending `wait`. */
  dispose(): void;
}

/** Describes a directory that one reader has read, so that a second reader can open it again. */
export interface KnownDirectory {
  /** The handle of the parent directory. If the handle is NO_HANDLE, `name` is a path. */
  readonly parentHandle: number;
  readonly name: ByteString;
  readonly follow: boolean;
  readonly identity: Identity;
  /** Whether requests must fail if the directory's device and inode no longer equal `identity`. */
  readonly mustBeSame: boolean;
}

/**
 * The native reader or the node:fs reader. Both can also serve file requests, such as a stat or an
 * unlink, when no scan is running.
 */
export interface EngineReader extends Reader {
  /**
   * Returns a handle through which file requests can refer to the directory. The directory is not
   * opened until a request needs it.
   */
  addDirectory(directory: KnownDirectory): number;
}
