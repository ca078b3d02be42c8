// The addon's functions, which addon.c defines, and its loader.
import { withAddonFile } from './addon-file';

/** As `enum opcode` in session.h. The operands follow as 32-bit words; a size is that of a text. */
export const Opcode = {
  /** Slot, handle, row, whether to follow, levels, the name's size, the stop conditions' size. */
  readSubtree: 0,
  /** Slot, handle, kind, fields, the count of names, their size; then a row for each name. */
  request: 1,
  /** Slot. */
  cancel: 2,
  /** Handle. */
  release: 3,
  /** The inode's low half. */
  stopAtInode: 4,
} as const;

/** As `enum request_kind` in request.h. */
export const RequestKind = {
  lstat: 0,
  stat: 1,
  device: 2,
  readLink: 3,
  read: 4,
  readFollow: 5,
  peek: 6,
} as const;

declare const opaque: unique symbol;
export type Pool = { readonly [opaque]: 'Pool' };

export interface Addon {
  create(sorted: boolean, wholeDirectories: boolean, statTypes: number, fields: number): Pool;
  /** Applies the instructions that `words` starts with, then makes the slots after them the queue. */
  submit(
    pool: Pool,
    words: Int32Array,
    instructionsEnd: number,
    slotCount: number,
    latin1Text: string,
    workers: number,
  ): void;
  /** A `struct pace` of pool.h, then the replies that are due. `submit` must follow. */
  collect(pool: Pool): Buffer;
  /** Blocks until there is something to collect, and says whether that was in time. */
  wait(pool: Pool, milliseconds: number): boolean;
  /** Settles when there is much to collect, or with `eager` anything. Returns nothing if there is already. */
  ready(pool: Pool, eager: boolean): Promise<void> | undefined;
  /** Makes the promise from `ready` eager. */
  hurry(pool: Pool): void;
  /** Leaves as holes the directories whose opens hold up a subtree, and settles that promise. */
  skipStalled(pool: Pool): void;
  close(pool: Pool): void;

  /** As `paths_write` in paths.h. */
  writePaths(
    cursor: Int32Array,
    memory: Buffer,
    selection: Int32Array,
    count: number,
    prefix: Buffer,
    output: Buffer,
  ): void;

  /** Takes a program's file and its argv, each ended by a NUL. A negative pid is an errno. */
  start(
    words: Buffer,
    sharesInput: boolean,
    sharesOutput: boolean,
  ): [pid: number, output: number, errors: number];
  /** Nothing while it runs; then its exit code, or the negative number of a signal. */
  reap(pid: number): number | undefined;
  /** Whether stdout is a pipe that nobody reads any more. */
  readerHasLeft(): boolean;
}

let loaded: Addon | Error | undefined;

/** The addon, or why there is none. */
export function loadAddon(): Addon | Error {
  if (loaded) return loaded;
  const module = { exports: {} };
  try {
    withAddonFile((path) => process.dlopen(module, path));
    loaded = module.exports as Addon;
  } catch (error) {
    loaded = error as Error;
  }
  return loaded;
}
