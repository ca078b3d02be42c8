import type { TypeSet } from './entry-type';
import { type ByteString, isAscii } from './text';

/** Bytes that follow the last name, so that a printer may copy names in strides of this size. */
export const SLACK = 16;

/** Memory that holds the names of one directory or of many. */
export class Block {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly view: DataView;
  private knownText: ByteString | undefined = undefined;

  constructor(memory: ArrayBuffer) {
    this.bytes = Buffer.from(memory);
    this.words = new Int32Array(memory, 0, memory.byteLength >> 2);
    this.view = new DataView(memory);
  }

  /** Cutting names out of one string is far cheaper than making each from bytes. */
  get text(): ByteString {
    this.knownText ??= this.bytes.toString('latin1');
    return this.knownText;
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

export function packNames(entries: readonly NamedEntry[]): PackedNames {
  const count = entries.length;
  const typesStart = (count + 1) * 4;
  const text = entries.map((entry) => entry.name).join('\0');
  const block = new Block(new ArrayBuffer(typesStart + count + text.length + 1 + SLACK));
  const { bytes, words } = block;
  words[0] = typesStart + count;
  bytes.write(text, words[0], 'latin1');

  let typesPresent = 0;
  for (let index = 0; index < count; index++) {
    const { name, type } = entries[index];
    words[index + 1] = words[index] + name.length + 1;
    bytes[typesStart + index] = type;
    typesPresent |= 1 << type;
  }
  return { block, base: 0, tableStart: 0, count, typesPresent, isAscii: isAscii(text) };
}
