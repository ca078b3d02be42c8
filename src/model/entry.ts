// The types of entry, and the object that the library makes for one.
import type { Stats } from 'node:fs';

/** Entry types as the system numbers them: a `d_type`, and the top four bits of a mode. */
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

/** `unknown` only where the file system gave no type and a stat failed too. */
export type EntryType = keyof typeof TypeCode;

/** A set of types, with the bit `1 << code` for each. */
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

/** Something that a scan found. It stays valid after the scan has moved on. */
export interface Entry {
  /** As the command prints it. Bytes that are not UTF-8 appear as U+FFFD; `bytes` has them. */
  readonly path: string;
  readonly name: string;
  /** A root's children have depth 1. */
  readonly depth: number;
  /** For a link that was followed, the type of its target. */
  readonly type: EntryType;
  /** Only under `whole()` or `diskUsage()`: the size in bytes, as `--long` shows it. */
  readonly size?: number;
  /** The exact path, which node:fs accepts too. */
  readonly bytes: Buffer;

  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
  isBlockDevice(): boolean;
  isCharacterDevice(): boolean;
  isFIFO(): boolean;
  isSocket(): boolean;

  /** Fetched on the first call and then kept. It describes a link itself, unless that was followed. */
  stat(): Promise<Stats>;
  statSync(): Stats;
  /** The entry at the end of all links, by its real, absolute path. Rejects if there is none. */
  target(): Promise<Entry>;
}
