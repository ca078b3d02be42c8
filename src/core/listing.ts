import type { TypeSet } from './entry-type';
import type { Folder } from './folder';
import type { Metadata } from './metadata';
import type { Block, PackedNames } from './names';
import { type ByteString, fromByteString, wellFormed } from './text';

/** A larger block holds a huge directory, and a second copy of that would weigh too much. */
const LONGEST_TEXT = 1 << 20;

/** The entries of a directory, or one piece of them. An entry is an index into it. */
export class Listing {
  readonly block: Block;
  readonly count: number;
  readonly isAscii: boolean;
  /** Links that stand for their targets, whose types and metadata they have taken. */
  followed: Set<number> | undefined = undefined;
  private readonly base: number;
  private readonly firstOffset: number;
  private readonly firstType: number;
  private typesPresent: TypeSet;

  constructor(
    readonly folder: Folder,
    { block, base, tableStart, count, typesPresent, isAscii }: PackedNames,
    public metadata: Metadata | undefined,
  ) {
    this.block = block;
    this.count = count;
    this.isAscii = isAscii;
    this.base = base;
    this.firstOffset = tableStart >> 2;
    this.firstType = tableStart + (count + 1) * 4;
    this.typesPresent = typesPresent;
  }

  type(index: number): number {
    return this.block.bytes[this.firstType + index];
  }

  setType(index: number, type: number): void {
    this.block.bytes[this.firstType + index] = type;
    this.typesPresent |= 1 << type;
  }

  /** False if surely no entry has this type. */
  mayHold(type: number): boolean {
    return (this.typesPresent & (1 << type)) !== 0;
  }

  /** A position in the block. */
  nameStart(index: number): number {
    return this.base + this.block.words[this.firstOffset + index];
  }

  nameEnd(index: number): number {
    return this.nameStart(index + 1) - 1;
  }

  /** Decoded without loss. */
  name(index: number): string {
    return this.isAscii ? this.rawName(index) : fromByteString(this.rawName(index));
  }

  rawName(index: number): ByteString {
    const start = this.nameStart(index);
    const end = this.nameEnd(index);
    const { block } = this;
    return block.bytes.length > LONGEST_TEXT
      ? block.bytes.toString('latin1', start, end)
      : block.text.slice(start, end);
  }

  path(index: number): string {
    return this.folder.pathOf(this.name(index));
  }

  /** The path as Node itself would decode it. */
  wellFormedPath(index: number): string {
    return this.isAscii && this.folder.isAscii ? this.path(index) : wellFormed(this.path(index));
  }

  pathBelowRoot(index: number): string {
    return this.folder.prefixBelowRoot + this.name(index);
  }
}
