// The addon's functions, which addon.c and unix/host.c define, and its loader.
import { withAddonFile } from './addon-file';

/** A string with one character for each byte, as in src/system/text.ts. */
type ByteString = string;

/**
 * Must match `enum opcode` in session.h. Each comment lists the operands, which follow the opcode
 * as 32-bit words. A size is the number of bytes that the instruction takes from `latin1Text`.
 */
export const Opcode = {
  /**
   * The operands are the job's slot, the parent's handle and row, whether to follow a link, the
   * number of levels to descend, the name's size, and the stop conditions' size.
   */
  readSubtree: 0,
  /**
   * The operands are the job's slot, the block's handle, the request's kind and the metadata
   * fields; then a byte range's offset (in two halves), its length, whether to follow a link and
   * whether to download; then the number of names and their size; then each name's directory row.
   * For a rename, the new name follows the other names.
   */
  request: 1,
  /** The operand is the slot of the job to cancel. */
  cancel: 2,
  /** The operand is the handle of the block to release. */
  release: 3,
  /** The operand is the low 32 bits of the inode. */
  stopAtInode: 4,
} as const;

declare const opaque: unique symbol;
export type Session = { readonly [opaque]: 'Session' };

export interface Addon {
  create(
    sorted: boolean,
    wholeDirectories: boolean,
    statTypes: number,
    fields: number,
    natural: boolean,
    childrenFirst: boolean,
    exactMetadata: boolean,
  ): Session;
  /**
   * Applies the instructions at the start of `words`. The rest of `words` is the new queue of jobs,
   * as `slotCount` job numbers.
   */
  submit(
    session: Session,
    words: Int32Array,
    instructionsEnd: number,
    slotCount: number,
    latin1Text: string,
    workers: number,
  ): void;
  /** See `session_add_directory` in session.h. */
  addDirectory(
    session: Session,
    parentHandle: number,
    name: ByteString,
    follow: boolean,
    mustBeSame: boolean,
    device: number,
    inodeHigh: number,
    inodeLow: number,
  ): number;
  /**
   * Returns a `struct latency_counts` (client.h), followed by the replies that are ready. `submit`
   * must be called next.
   */
  collect(session: Session): Buffer;
  /** Blocks until there is something to collect. Returns false on a timeout. */
  wait(session: Session, milliseconds: number): boolean;
  /**
   * Resolves when there is enough output to be worth collecting. With `eager`, any output is
   * enough. Returns undefined if the output is ready now.
   */
  ready(session: Session, eager: boolean): Promise<void> | undefined;
  /** Makes the pending promise from `ready` resolve on any output. */
  makeEager(session: Session): void;
  /**
   * Stops waiting for each directory whose open has not returned, and leaves that directory unread.
   * Also resolves the promise from `ready`. Returns whether a job seems to hang.
   */
  skipStalled(session: Session): boolean;
  close(session: Session): void;

  /** See `paths_write` in paths.h. */
  writePaths(
    state: Int32Array,
    memory: Buffer,
    selection: Int32Array,
    count: number,
    prefix: Buffer,
    output: Buffer,
  ): void;

  // The remaining functions exist only where HAS_UNIX_FUNCTIONS is true.

  /** See `struct command` in unix/command.h. A failure gives a negative errno in place of the pid. */
  start(
    words: Buffer,
    directory: Buffer,
    sharesInput: boolean,
    output: number,
  ): [pid: number, output: number, errors: number];
  /** Clears a descriptor's close-on-exec flag. */
  keepOnExec(fd: number): void;
  /**
   * Returns undefined while the child runs, and afterwards the child's exit code or the negated
   * number of a signal.
   */
  reap(pid: number): number | undefined;
  /** Whether stdout is a pipe that nobody reads any more. */
  readerHasLeft(): boolean;

  /** Looks up a user or a group by name or id. Returns `name`, `id` and `home`, joined by NULs. */
  findAccount(isGroup: boolean, key: ByteString | number): ByteString | undefined;
}

/** Whether the addon can start commands and look up accounts. On Windows, Node does that work. */
export const HAS_UNIX_FUNCTIONS = process.platform !== 'win32';

let loaded: Addon | Error | undefined;

/** Returns the addon, or the error that kept the addon from loading. */
export function loadAddon(): Addon | Error {
  if (loaded) return loaded;
  const module = { exports: {} };
  try {
    withAddonFile((path) => process.dlopen(module, path));
    // On Windows the addon defines nothing in a program that does not export Node-API.
    if (!('create' in module.exports)) throw new Error('this program cannot run the addon');
    loaded = module.exports as Addon;
  } catch (error) {
    // The error is rebuilt because, under jest, an error from Node fails `instanceof Error`.
    const failure = new Error((error as Error).message);
    // A shortage of descriptors is temporary, so the failure is not cached.
    if (/too many open files/i.test(failure.message)) return failure;
    loaded = failure;
  }
  return loaded;
}
