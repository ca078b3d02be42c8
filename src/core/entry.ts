import type { Stats } from 'node:fs';
import type { EntryType } from './entry-type';

/** Something that a scan found. It stays valid after the scan has moved on. */
export interface Entry {
  /** As the command prints it. Bytes that are not UTF-8 appear as U+FFFD; `bytes` has them. */
  readonly path: string;
  readonly name: string;
  /** A root's children have depth 1. */
  readonly depth: number;
  /** For a link that was followed, the type of its target. */
  readonly type: EntryType;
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
