import type { TypeSet } from './entry-type';
import type { Folder } from './folder';
import type { Metadata } from './metadata';
import { type Block, type PackedNames, packNames } from './names';
import { type ByteString, fromByteString, wellFormed } from './text';

/** A second copy of more names than this would weigh too much. */
const MOST_NAMES_IN_TEXT = 1 << 15;
const SMALL_BLOCK = 1024;

/** The entries of a directory, or one piece of them. An entry is an index into it. */
export class Listing {
  readonly block: Block;
  readonly count: number;
  readonly isAscii: boolean;
  /** Links that stand for their targets, whose types and metadata they have taken. */
  followed: Set<number> | undefined = undefined;
  /** What links say, where a later stage has asked for that. */
  targets: Map<number, ByteString> | undefined = undefined;
  private readonly base: number;
  private readonly firstOffset: number;
  private readonly firstType: number;
  private typesPresent: TypeSet;
  /** All names. Cutting one out of a string is far cheaper than making it from bytes. */
  private text: ByteString | undefined = undefined;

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
    return this.base + this.block.words[this.firstOffset + index + 1] - 1;
  }

  firstByte(index: number): number {
    return this.block.bytes[this.nameStart(index)];
  }

  /** Decoded without loss. */
  name(index: number): string {
    return this.isAscii ? this.rawName(index) : fromByteString(this.rawName(index));
  }

  rawName(index: number): ByteString {
    const start = this.nameStart(index);
    const end = this.nameEnd(index);
    const { block, count } = this;
    if (count > MOST_NAMES_IN_TEXT) return block.bytes.toString('latin1', start, end);
    const first = this.nameStart(0);
    this.text ??= block.bytes.toString('latin1', first, this.nameStart(count));
    return this.text.slice(start - first, end - first);
  }

  path(index: number): string {
    return this.folder.pathOf(this.name(index));
  }

  /** The path as Node itself would decode it. */
  wellFormedPath(index: number): string {
    return this.isAscii && this.folder.isAscii ? this.path(index) : wellFormed(this.path(index));
  }

  /** A listing of one entry, which keeps nothing of this one's memory alive. */
  extract(index: number): Listing {
    if (this.count === 1 && this.block.bytes.length < SMALL_BLOCK) return this;
    const name = this.rawName(index);
    const copy = new Listing(
      this.folder,
      packNames([{ name, type: this.type(index) }]),
      this.metadata?.extract(index),
    );
    if (this.followed?.has(index)) copy.followed = new Set([0]);
    if (this.targets?.has(index))
      copy.targets = new Map([[0, this.targets.get(index) as ByteString]]);
    return copy;
  }

  pathBelowRoot(index: number): string {
    return this.folder.prefixBelowRoot + this.name(index);
  }
}
