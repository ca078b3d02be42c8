// Loads the native addon and declares its functions, which addon.c and unix/host.c define.
import { withAddonFile } from './addon-file';

/** A string with one character for each byte, as in src/system/text.ts. */
type ByteString = string;

/**
 * The opcodes of the instructions that JavaScript sends to the addon. Must match `enum opcode` in
 * session.h. An instruction is an opcode followed by its operands, all as 32-bit words. For a
 * string, the operand is only its size in bytes. The string itself is passed in the `latin1Text`
 * argument of `submit`.
 */
export const Opcode = {
  /**
   * Starts a job that reads a directory tree. The operands are, in order:
   * 1. the job's ID (its slot)
   * 2. the handle of the table of directories that holds the parent directory
   * 3. the parent directory's row in that table
   * 4. whether to follow a link
   * 5. the number of levels to descend
   * 6. the length of the directory's name, in bytes
   * 7. the length of the conditions for not entering a subdirectory (`Stops`), in bytes
   */
  readSubtree: 0,
  /**
   * Starts a job that performs one file operation on a list of names. The operands, in order:
   * - the job's slot (its ID), the block's handle, the operation's kind and the metadata fields
   * - the byte range to read: its offset (two 32-bit words) and its length
   * - whether to follow a link, and whether to download a cloud file
   * - the number of names and their total size
   * - for each name, the index of its parent in the block's list of directories
   *
   * For a rename, the new name follows the other names.
   */
  request: 1,
  /** Cancels a job. The operand is the job's slot (its ID). */
  cancel: 2,
  /**
   * Releases the list of directories that a batch of entries refers to. The operand is the list's
   * handle.
   */
  release: 3,
  /**
   * Keeps the reader from descending on its own into a directory with a given inode number. The
   * operand is the low 32 bits of that number.
   */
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
   * Runs the encoded instructions in `words`, and then replaces the job queue. The new queue
   * follows the instructions in `words`, and has `slotCount` job IDs.
   */
  submit(
    session: Session,
    words: Int32Array,
    instructionsEnd: number,
    slotCount: number,
    latin1Text: string,
    workers: number,
  ): void;
  /**
   * Registers a directory for later requests, and returns a handle for it. See
   * `session_add_directory` in session.h.
   */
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
  /** Makes the pending promise from `ready` resolve as soon as there is any output at all. */
  makeEager(session: Session): void;
  /**
   * Skips any directory that is holding up the scan because its `open` call has not returned. A
   * skipped directory stays unread. Resolves the pending promise from `ready`, and returns whether
   * any of the scan's jobs seems to hang.
   */
  skipStalled(session: Session): boolean;
  close(session: Session): void;

  /** Writes the paths of a block's entries to `output`. See `paths_write` in paths.h. */
  writePaths(
    state: Int32Array,
    memory: Buffer,
    selection: Int32Array,
    count: number,
    prefix: Buffer,
    output: Buffer,
  ): void;

  // The remaining functions exist only where HAS_UNIX_FUNCTIONS is true.

  /**
   * Starts a command, as described by `struct command` in unix/command.h. On failure, `pid` is a
   * negative errno.
   */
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
    // On Windows, the addon has no exports if the program that loaded it does not provide Node-API.
    if (!('create' in module.exports)) throw new Error('this program cannot run the addon');
    loaded = module.exports as Addon;
  } catch (error) {
    // The error is rebuilt because, under jest, an error from Node fails `instanceof Error`.
    const failure = new Error((error as Error).message);
    // Do not cache a failure caused by running out of descriptors, since a later try may succeed.
    if (/too many open files/i.test(failure.message)) return failure;
    loaded = failure;
  }
  return loaded;
}
