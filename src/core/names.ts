import { mapped } from './arrays';
import type { TypeSet } from './entry-type';
import type { ByteString } from './text';

/** Bytes that follow the last name, so that a printer may copy names in strides of this size. */
export const SLACK = 8;

/** Memory that holds the names of one directory or of many. */
export class Block {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly view: DataView;

  constructor(memory: ArrayBuffer) {
    this.bytes = Buffer.from(memory);
    this.words = new Int32Array(memory, 0, memory.byteLength >> 2);
    this.doubles = new Float64Array(memory, 0, memory.byteLength >> 3);
    this.view = new DataView(memory);
  }
}

/**
 * Where one directory's names are in a block. From `tableStart` on stand the offset of each name and
 * of the end, counted from `base`; then a byte for each type; then the names, each ended by a NUL.
 * So an entry costs no object, and a directory no array.
 */
export interface PackedNames {
  readonly block: Block;
  readonly base: number;
  readonly tableStart: number;
  readonly count: number;
  readonly typesPresent: TypeSet;
  /** Whether all names are ASCII, which spares decoding them and applying Unicode's rules. */
  readonly isAscii: boolean;
}

export interface NamedEntry {
  readonly name: ByteString;
  readonly type: number;
}

function packedSize(entries: readonly NamedEntry[]): number {
  let size = 4 * (entries.length + 1) + entries.length;
  for (let index = 0; index < entries.length; index++) size += entries[index].name.length + 1;
  return (size + 3) & ~3;
}

function packAt(block: Block, tableStart: number, entries: readonly NamedEntry[]): PackedNames {
  const { bytes, words } = block;
  const count = entries.length;
  const table = tableStart >> 2;
  const typesStart = tableStart + (count + 1) * 4;
  let end = typesStart + count;
  let typesPresent = 0;
  let bitsPresent = 0;
  for (let index = 0; index < count; index++) {
    const { name, type } = entries[index];
    words[table + index] = end;
    bytes[typesStart + index] = type;
    typesPresent |= 1 << type;
    for (let at = 0; at < name.length; at++) {
      const byte = name.charCodeAt(at);
      bytes[end + at] = byte;
      bitsPresent |= byte;
    }
    end += name.length + 1;
  }
  words[table + count] = end;
  return { block, base: 0, tableStart, count, typesPresent, isAscii: bitsPresent < 0x80 };
}

/** Packs the entries of several directories into one block, since making a block is what costs. */
export function packTogether(directories: readonly (readonly NamedEntry[])[]): PackedNames[] {
  const sizes = mapped(directories, packedSize);
  const block = new Block(new ArrayBuffer(sizes.reduce((sum, size) => sum + size, SLACK)));
  const packed: PackedNames[] = [];
  for (let at = 0, start = 0; at < directories.length; start += sizes[at++]) {
    packed.push(packAt(block, start, directories[at]));
  }
  return packed;
}

export function packNames(entries: readonly NamedEntry[]): PackedNames {
  return packTogether([entries])[0];
}
