import fs, { Stats } from 'node:fs';
import type { Block } from '../model/block';
import { sizes } from '../model/columns';
import { type Entry, type EntryType, typeName, typeOfMode } from '../model/entry';
import { systemError } from '../model/errors';
import { ALL_FIELDS, Field, type Metadata } from '../model/metadata';
import { singleEntryBlock } from '../model/packing';
import { errnoOf } from '../system/errors';
import { type ByteString, encode, wellFormed } from '../system/text';

const TIMES = {
  atime: Field.accessed,
  mtime: Field.modified,
  ctime: Field.changed,
  birthtime: Field.born,
};

/** The library's `Entry` object, which refers to an entry in a block. */
export class ListedEntry implements Entry {
  readonly path: string;
  readonly name: string;
  readonly depth: number;
  readonly type: EntryType;
  declare readonly size?: number;
  // The next three fields are #private, so that logging, copying or comparing an entry shows only
  // the public fields.
  readonly #block: Block;
  readonly #index: number;
  #stats: Stats | undefined;

  constructor(block: Block, index: number) {
    this.path = block.wellFormedPath(index);
    this.name = block.isAscii(index) ? block.name(index) : wellFormed(block.name(index));
    this.depth = block.depth(index);
    this.type = typeName(block.type(index));
    if (sizes.has(block, index)) this.size = sizes.get(block, index) as number;
    this.#block = block;
    this.#index = index;
  }

  static blockAndIndexOf(entry: ListedEntry): [Block, number] {
    return [entry.#block, entry.#index];
  }

  get bytes(): Buffer {
    return encode(this.#block.path(this.#index));
  }

  isFile(): boolean {
    return this.type === 'file';
  }

  isDirectory(): boolean {
    return this.type === 'dir';
  }

  isSymbolicLink(): boolean {
    return this.type === 'link';
  }

  isBlockDevice(): boolean {
    return this.type === 'block';
  }

  isCharacterDevice(): boolean {
    return this.type === 'char';
  }

  isFIFO(): boolean {
    return this.type === 'pipe';
  }

  isSocket(): boolean {
    return this.type === 'socket';
  }

  async stat(): Promise<Stats> {
    const fetch = this.#isFollowed() ? fs.promises.stat : fs.promises.lstat;
    const stats =
      this.#knownStats() ?? (await fetch(this.#location()).catch((error) => this.#fail(error)));
    // If a concurrent call has cached its stats in the meantime, keep the cached stats.
    this.#stats ??= stats;
    return this.#stats;
  }

  statSync(): Stats {
    try {
      const fetch = this.#isFollowed() ? fs.statSync : fs.lstatSync;
      this.#stats = this.#knownStats() ?? fetch(this.#location());
      return this.#stats;
    } catch (error) {
      return this.#fail(error);
    }
  }

  async target(): Promise<Entry> {
    try {
      const path = await fs.promises.realpath(this.#location(), 'buffer');
      const stats = await fs.promises.lstat(path);
      const entry = entryAt(path.toString('latin1'), typeOfMode(stats.mode));
      entry.#stats = stats;
      return entry;
    } catch (error) {
      return this.#fail(error);
    }
  }

  #location(): Buffer {
    return this.#block.parent(this.#index).locate(this.#block.path(this.#index));
  }

  #isFollowed(): boolean {
    return this.#block.followed?.has(this.#index) === true;
  }

  #knownStats(): Stats | undefined {
    const { metadata } = this.#block;
    const cameWithBlock = metadata?.fields === ALL_FIELDS && metadata.has(this.#index);
    return this.#stats ?? (cameWithBlock ? toStats(metadata, this.#index) : undefined);
  }

  #fail(error: unknown): never {
    throw systemError(this.#block.path(this.#index), this.depth, 'stat', errnoOf(error));
  }
}

/**
 * This function is outside ListedEntry because the bundler renames a class that refers to itself,
 * and `console.log` would show the changed name.
 */
function entryAt(path: ByteString, type: number): ListedEntry {
  return new ListedEntry(singleEntryBlock(path, type, 0), 0);
}

/** Builds an `fs.Stats` from one row of a metadata table. The table must have every stat field. */
function toStats(metadata: Metadata, row: number): Stats {
  const get = (field: number): number => metadata.get(row, field);
  // Build the object from the prototype, because Node deprecates the Stats constructor. Later Node
  // versions define the dates as accessors.
  const stats = Object.assign(Object.create(Stats.prototype) as Stats, {
    dev: get(Field.device),
    mode: get(Field.mode),
    nlink: get(Field.links),
    uid: get(Field.uid),
    gid: get(Field.gid),
    rdev: get(Field.specialDevice),
    blksize: get(Field.blockSize),
    ino: (get(Field.inodeHigh) >>> 0) * 2 ** 32 + (get(Field.inodeLow) >>> 0),
    size: get(Field.size),
    blocks: get(Field.blocks),
  });
  for (const [timeField, field] of Object.entries(TIMES)) {
    const time = metadata.milliseconds(row, field) || 0;
    Object.assign(stats, { [`${timeField}Ms`]: time, [timeField]: new Date(Math.round(time)) });
  }
  return stats;
}
