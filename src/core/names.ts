import type { TypeSet } from './entry-type';
import { type ByteString, isAscii } from './text';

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

/** Packs the entries of several directories into one block, since making a block is what costs. */
export function packTogether(directories: readonly (readonly NamedEntry[])[]): PackedNames[] {
  const texts = directories.map((entries) => entries.map((entry) => entry.name).join('\0'));
  const sizes = directories.map(
    ({ length }, at) => (4 * (length + 1) + length + texts[at].length + 1 + 3) & ~3,
  );
  const block = new Block(new ArrayBuffer(sizes.reduce((sum, size) => sum + size, SLACK)));
  const { bytes, words } = block;

  let end = 0;
  return directories.map((entries, at) => {
    const count = entries.length;
    const tableStart = end;
    const table = tableStart >> 2;
    const typesStart = tableStart + (count + 1) * 4;
    end += sizes[at];
    words[table] = typesStart + count;
    bytes.write(texts[at], words[table], 'latin1');

    let typesPresent = 0;
    for (let index = 0; index < count; index++) {
      const { name, type } = entries[index];
      words[table + index + 1] = words[table + index] + name.length + 1;
      bytes[typesStart + index] = type;
      typesPresent |= 1 << type;
    }
    return { block, base: 0, tableStart, count, typesPresent, isAscii: isAscii(texts[at]) };
  });
}

export function packNames(entries: readonly NamedEntry[]): PackedNames {
  return packTogether([entries])[0];
}
