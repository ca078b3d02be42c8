import { isAscii } from 'node:buffer';
import type { TypeSet } from './entry-type';
import type { Folder } from './folder';
import type { Metadata } from './metadata';
import type { Block, PackedNames } from './names';
import { type ByteString, decode } from './text';

/** The entries of a directory, or one piece of them. An entry is an index into it. */
export class Listing {
  readonly block: Block;
  readonly count: number;
  /** Links that stand for their targets, whose types and metadata they have taken. */
  followed: Set<number> | undefined = undefined;
  private readonly base: number;
  private readonly firstOffset: number;
  private readonly firstType: number;
  private typesPresent: TypeSet;
  private decodedNames: string[] | undefined = undefined;
  private knownAscii: boolean | undefined = undefined;

  constructor(
    readonly folder: Folder,
    { block, base, tableStart, count, typesPresent }: PackedNames,
    public metadata: Metadata | undefined,
  ) {
    this.block = block;
    this.count = count;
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

  /** Whether all names are ASCII, which lets a test skip Unicode's rules. */
  get isAscii(): boolean {
    this.knownAscii ??= isAscii(
      this.block.bytes.subarray(this.nameStart(0), this.nameStart(this.count)),
    );
    return this.knownAscii;
  }

  /** Decoded without loss. The first call decodes all names, which is far cheaper than one by one. */
  name(index: number): string {
    this.decodedNames ??= decode(
      this.block.bytes,
      this.nameStart(0),
      this.nameStart(this.count),
    ).split('\0');
    return this.decodedNames[index];
  }

  rawName(index: number): ByteString {
    return this.block.bytes.toString('latin1', this.nameStart(index), this.nameEnd(index));
  }

  path(index: number): string {
    return this.folder.pathOf(this.name(index));
  }

  pathBelowRoot(index: number): string {
    return this.folder.prefixBelowRoot + this.name(index);
  }
}
