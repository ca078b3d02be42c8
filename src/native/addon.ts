// The addon's functions, which addon.c defines, and its loader.
import { withAddonFile } from './addon-file';

/** As `enum command_kind` in session.h, followed by `enum task_kind` in directory.h. */
export const Command = {
  open: 0,
  openFollow: 1,
  close: 2,
  list: 3,
  lstat: 4,
  readLink: 5,
  read: 6,
  readFollow: 7,
  stat: 8,
  peek: 9,
} as const;

declare const opaque: unique symbol;
export type Pool = { readonly [opaque]: 'Pool' };

export interface Addon {
  create(sorted: boolean, statTypes: number): Pool;
  /** Applies the commands that `requests` starts with, then makes the slots after them the pool's queue. */
  submit(
    pool: Pool,
    requests: Int32Array,
    commandsEnd: number,
    slotCount: number,
    latin1Text: string,
    workers: number,
  ): void;
  /** Takes the replies so far from the pool, and returns their size. `copyCollected` must follow. */
  collect(pool: Pool): number;
  copyCollected(pool: Pool, target: Uint8Array, start: number): void;
  /** Reads local directories for a moment, or only waits. Says whether there is now enough to collect. */
  assist(pool: Pool, mayRead: boolean): boolean;
  /** Blocks until there is something to collect. */
  wait(pool: Pool): void;
  /** Settles when there is a good deal to collect; returns nothing if there is already. */
  ready(pool: Pool): Promise<void> | undefined;
  /** Makes the promise from `ready` settle for a single reply. */
  hurry(pool: Pool): void;
  close(pool: Pool): void;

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
