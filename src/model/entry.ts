// Entry types, and the interface of the `Entry` objects that the library returns.
import type { Stats } from 'node:fs';

/**
 * The system's number for each entry type, as found in `d_type` and in the top four bits of a mode.
 */
export const TypeCode = {
  unknown: 0,
  pipe: 1,
  char: 2,
  dir: 4,
  block: 6,
  file: 8,
  link: 10,
  socket: 12,
} as const;

/** An entry's type. It is `unknown` only if the file system gave no type and a stat failed too. */
export type EntryType = keyof typeof TypeCode;

/** A set of types, as a mask in which each type has the bit `1 << code`. */
export type TypeSet = number;
export const ALL_TYPES: TypeSet = 0xffff;

const NAMES: EntryType[] = new Array(16).fill('unknown');
for (const [name, code] of Object.entries(TypeCode)) NAMES[code] = name as EntryType;

export function typeName(code: number): EntryType {
  return NAMES[code];
}

export function typeOfMode(mode: number): number {
  return (mode >> 12) & 15;
}

/** A file, directory or other entry that a scan found. It stays valid after the scan has moved on. */
export interface Entry {
  /** The path as the command prints it. Bytes that are not UTF-8 appear as U+FFFD; `bytes` is exact. */
  readonly path: string;
  readonly name: string;
  /** The number of levels below the root. A root's children have depth 1. */
  readonly depth: number;
  /** The entry's type. A link that was followed has the type of its target. */
  readonly type: EntryType;
  /**
   * The size in bytes, as `--long` shows it. Present only if the search uses `whole()` or
   * `diskUsage()`.
   */
  readonly size?: number;
  /** The exact bytes of the path, which can be passed to node:fs. */
  readonly bytes: Buffer;

  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
  isBlockDevice(): boolean;
  isCharacterDevice(): boolean;
  isFIFO(): boolean;
  isSocket(): boolean;

  /**
   * The entry's metadata, fetched on the first call and then cached. For a link, the metadata is
   * the link's own, unless the scan followed the link.
   */
  stat(): Promise<Stats>;
  statSync(): Stats;
  /**
   * Resolves all links, and returns the final entry with its real, absolute path. Rejects if that
   * entry does not exist.
   */
  target(): Promise<Entry>;
}
