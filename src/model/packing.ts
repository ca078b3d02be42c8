// Builds blocks in JavaScript, in the same memory layout as the blocks that the addon builds.
import { type RootPath, splitRoot } from '../system/paths';
import type { ByteString } from '../system/text';
import { Block, Header, Memory, NAME_PADDING, NO_HANDLE, NOT_ASCII, ROW_SHIFT, Row } from './block';
import { Directory } from './directory';
import { TypeCode } from './entry';
import type { Metadata } from './metadata';

export interface NamedEntry {
  readonly name: ByteString;
  readonly type: number;
  /** The index of the entry's directory in the block's table of directories. The default is 0. */
  readonly parentRow?: number;
}

/** Reserves zeroed words. Returns the memory that holds the words, and the index of the first word. */
type Allocator = (words: number) => [Memory, number];

const allocateAlone: Allocator = (words) => [new Memory(Buffer.alloc(words * 4)), 0];

const [NO_MEMORY] = allocateAlone(0);

/**
 * Returns an allocator that puts small blocks into shared buffers, because allocating a buffer
 * costs more than filling it. The first buffer is small, since many searches read only one
 * directory.
 */
export function sharedAllocator(): Allocator {
  const maxSharedWords = 4096;
  let [memory, used] = [NO_MEMORY, 0];
  return (words) => {
    if (used + words > memory.words.length)
      [memory, used] = allocateAlone(
        Math.max(words, Math.min(memory.words.length * 4, maxSharedWords)),
      );
    used += words;
    return [memory, used - words];
  };
}

/**
 * Packs entries into a new block. All of `directories` must have the same depth. Any subdirectory
 * among the entries is marked as not yet read.
 */
export function packBlock(
  directories: Directory[],
  entries: readonly NamedEntry[],
  metadata?: Metadata,
  handle = NO_HANDLE,
  allocate = allocateAlone,
): Block {
  const count = entries.length;
  const entriesOffset = Header.words + directories.length * Row.words;
  const namesOffset = entriesOffset + (count + 1) * 2;
  let nameBytes = count;
  for (let index = 0; index < count; index++) nameBytes += entries[index].name.length;
  const [memory, at] = allocate(namesOffset + ((nameBytes + NAME_PADDING + 3) >> 2));

  const { bytes, words } = memory;
  const namesAt = (at + namesOffset) * 4;
  let offset = 0;
  let types = 0;
  for (let index = 0; index < count; index++) {
    const { name, type, parentRow = 0 } = entries[index];
    let bits = 0;
    for (let position = 0; position < name.length; position++) {
      const byte = name.charCodeAt(position);
      bytes[namesAt + offset + position] = byte;
      bits |= byte;
    }
    words[at + entriesOffset + index * 2] = offset;
    words[at + entriesOffset + index * 2 + 1] =
      (parentRow << ROW_SHIFT) | (bits < 0x80 ? 0 : NOT_ASCII) | type;
    if (bits >= 0x80) words[at + Header.notAscii]++;
    offset += name.length + 1;
    types |= 1 << type;
  }
  words[at + entriesOffset + count * 2] = offset;
  words[at + Header.entries] = count;
  words[at + Header.directories] = directories.length;
  words[at + Header.types] = types;
  words[at + Header.holes] = types & (1 << TypeCode.dir);
  return new Block(memory, at, directories, metadata, handle);
}

/** Builds a block of one entry from its path alone, as if found `depth` levels below a root. */
export function singleEntryBlock(
  path: ByteString,
  type: number,
  depth: number,
  base: ByteString = '',
): Block {
  const { name, parent } = splitRoot(path);
  const ancestors: RootPath[] = [];
  let above = parent;
  while (ancestors.length < depth) {
    const ancestor = splitRoot(above);
    ancestors.unshift(ancestor);
    above = ancestor.parent;
  }
  let directory = new Directory(undefined, above, above, base);
  for (const { name, segment } of ancestors) directory = new Directory(directory, name, segment);
  return packBlock([directory], [{ name, type }]);
}

/** Copies an entry into a new block of its own, so that the original block's memory can be freed. */
export function extractEntry(block: Block, index: number): Block {
  if (block.count === 1 && block.memory.bytes.length <= block.nameStart(1) + 2 * NAME_PADDING)
    return block;
  const entry = { name: block.rawName(index), type: block.type(index) };
  const copy = packBlock([block.parent(index)], [entry], block.metadata?.extract(index));
  if (block.followed?.has(index)) copy.followed = new Set([0]);
  for (const [column, values] of block.columns ?? []) {
    copy.columns ??= new Map();
    if (index in values) copy.columns.set(column, [values[index]]);
  }
  return copy;
}
