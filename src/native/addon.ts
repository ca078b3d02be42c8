// The addon's functions, which addon.c and unix/host.c define, and its loader.
import { withAddonFile } from './addon-file';

/** A string with one character for each byte, as in src/system/text.ts. */
type ByteString = string;

/**
 * Must match `enum opcode` in session.h. Each comment lists the operands, which follow the opcode
 * as 32-bit words. A size is the number of bytes that the instruction takes from `latin1Text`.
 */
export const Opcode = {
  /** Slot, handle, row, whether to follow, levels, the name's size, the stop conditions' size. */
  readSubtree: 0,
  /**
   * Slot, handle, kind, fields; a range's offset in two halves, its length, whether to follow, whether to
   * download; the count of names, their size; then a row for each name. A new name follows the names.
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
  /** Applies the instructions at the start of `words`. The slots after them become the queue. */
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
  /** Returns a `struct latency_counts` (client.h), then the ready replies. `submit` must follow. */
  collect(session: Session): Buffer;
  /** Blocks until there is something to collect. Returns false on a timeout. */
  wait(session: Session, milliseconds: number): boolean;
  /**
   * Resolves when there is enough output to be worth collecting, or with `eager` any output.
   * Returns undefined if the output is ready now.
   */
  ready(session: Session, eager: boolean): Promise<void> | undefined;
  /** Makes the pending promise from `ready` resolve on any output. */
  makeEager(session: Session): void;
  /**
   * Turns each directory whose open holds up a subtree into a hole, and resolves `ready`. Returns whether
   * a job seems to hang.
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
  /** Undefined while the child runs; then its exit code, or the negated number of a signal. */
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
    // Under jest, an error from Node is no instance of this realm's Error.
    const failure = new Error((error as Error).message);
    // A shortage of descriptors is temporary, so the failure is not cached.
    if (/too many open files/i.test(failure.message)) return failure;
    loaded = failure;
  }
  return loaded;
}
