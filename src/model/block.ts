// A block is the unit that flows through a search: some entries of one directory or of many, in tree
// order. Entries are packed in memory and referred to by index, so an entry costs no object.
//
// The layout matches src/native/reply.h. Everything before the names is in 32-bit words:
//
//   header       the counts listed in `Header`
//   directories  a row for each directory that has entries here, or that is entered here
//   entries      two words each: the name's offset, then directory row << 8 | flags << 4 | type
//   names        each ended by a NUL

import { type ByteString, fromByteString, wellFormed } from '../system/text';
import type { Directory } from './directory';
import { TypeCode, type TypeSet } from './entry';
import type { Metadata } from './metadata';

export const Header = {
  entries: 0,
  directories: 1,
  types: 2,
  entered: 3,
  holes: 4,
  notAscii: 5,
  words: 6,
} as const;
export const Row = { from: 0, entry: 1, depth: 2, inodeHigh: 3, inodeLow: 4, words: 5 } as const;
const TYPE_BITS = 15;
const ENTERED = 1 << 4;
export const NOT_ASCII = 2 << 4;
export const ROW_SHIFT = 8;

/**
 * The number of padding bytes after a block's last name. The padding lets a printer copy names in
 * chunks of this size without reading past the end.
 */
export const NAME_PADDING = 8;
/**
 * The `handle` of a block that no directory reader produced. The entries of such a block are
 * accessed by path, not relative to an open directory.
 */
export const NO_HANDLE = -1;
/** The most names that a block caches as one joined string. The limit saves memory. */
const MAX_NAMES_IN_TEXT = 1 << 15;

/**
 * A buffer that holds one or more blocks, with views of the buffer as bytes and as 32-bit words.
 */
export class Memory {
  readonly words: Int32Array;
  readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }
}

/** Refers to an entry by its block and its index in that block. */
export interface EntryRef {
  readonly block: Block;
  readonly index: number;
}

export class Block {
  readonly count: number;
  readonly directoryCount: number;
  /** How many of the block's entries are directories that the reader has entered. */
  readonly enteredCount: number;
  readonly isAllAscii: boolean;
  /**
   * A common ancestor of all the block's entries. This does not hold for a block that lists the
   * search's roots, since roots may lie anywhere.
   */
  top: Directory;
  /** Whether the block may list a directory that the reader has not entered (called a hole). */
  mayHaveHoles: boolean;
  /** The indexes of followed links, which have the type and metadata of their targets. */
  followed: Set<number> | undefined = undefined;
  /** Extra data fetched for some entries: maps each `Column` to its values, by entry index. */
  columns: Map<object, unknown[]> | undefined = undefined;

  /**
   * Offsets for loops that read the block's memory directly. `rowsAt` and `entriesAt` count words,
   * and `namesAt` counts bytes.
   */
  readonly rowsAt: number;
  readonly entriesAt: number;
  readonly namesAt: number;
  /**
   * The depth of the entries in the block's first directory. Other depths are stored relative to
   * this depth.
   */
  readonly firstDepth: number;

  private readonly words: Int32Array;
  private typesPresent: TypeSet;
  private text: ByteString | undefined = undefined;

  constructor(
    readonly memory: Memory,
    headerAt: number,
    /** The block's directories, by row. Row 0 must be given; the other rows are filled on demand. */
    private readonly directories: (Directory | undefined)[],
    public metadata: Metadata | undefined,
    /**
     * An ID for this block's table of directories. Later requests to the directory reader pass this
     * ID to say which directories they mean.
     */
    readonly handle: number,
  ) {
    const { words } = memory;
    this.count = words[headerAt + Header.entries];
    this.directoryCount = words[headerAt + Header.directories];
    this.enteredCount = words[headerAt + Header.entered];
    this.mayHaveHoles = words[headerAt + Header.holes] > 0;
    this.isAllAscii = words[headerAt + Header.notAscii] === 0;
    this.top = directories[0] as Directory;
    this.words = words;
    this.rowsAt = headerAt + Header.words;
    this.entriesAt = this.rowsAt + this.directoryCount * Row.words;
    this.namesAt = (this.entriesAt + (this.count + 1) * 2) * 4;
    this.firstDepth = directories[0]?.depth ?? 0;
    this.typesPresent = words[headerAt + Header.types];
  }

  type(index: number): number {
    return this.words[this.entriesAt + index * 2 + 1] & TYPE_BITS;
  }

  setType(index: number, type: number): void {
    this.words[this.entriesAt + index * 2 + 1] += type - this.type(index);
    this.typesPresent |= 1 << type;
    this.mayHaveHoles ||= this.isHole(index);
  }

  /** A quick check. False means that no entry has this type, and true means that one might. */
  mayHold(type: number): boolean {
    return (this.typesPresent & (1 << type)) !== 0;
  }

  /** Returns the indexes of the entries whose type is in `types`. */
  ofTypes(types: TypeSet, indexes: readonly number[]): readonly number[] {
    if ((this.typesPresent & ~types) === 0) return indexes;
    const { words, entriesAt } = this;
    const found: number[] = [];
    for (let position = 0; position < indexes.length; position++) {
      const type = words[entriesAt + indexes[position] * 2 + 1] & TYPE_BITS;
      if (types & (1 << type)) found.push(indexes[position]);
    }
    return found;
  }

  isHole(index: number): boolean {
    return (this.words[this.entriesAt + index * 2 + 1] & (TYPE_BITS | ENTERED)) === TypeCode.dir;
  }

  /** Whether the entry's name is all ASCII, and so needs no decoding and no Unicode rules. */
  isAscii(index: number): boolean {
    return (this.words[this.entriesAt + index * 2 + 1] & NOT_ASCII) === 0;
  }

  /** The byte offset in the block's memory at which the entry's name starts. */
  nameStart(index: number): number {
    return this.namesAt + this.words[this.entriesAt + index * 2];
  }

  nameEnd(index: number): number {
    return this.namesAt + this.words[this.entriesAt + index * 2 + 2] - 1;
  }

  firstByte(index: number): number {
    return this.memory.bytes[this.nameStart(index)];
  }

  /** The entry's name as text. A byte that is not UTF-8 is kept as a lone surrogate. */
  name(index: number): string {
    return this.isAscii(index) ? this.rawName(index) : fromByteString(this.rawName(index));
  }

  rawName(index: number): ByteString {
    const start = this.nameStart(index);
    const end = this.nameEnd(index);
    // Cutting a name out of a string is far cheaper than making it from bytes.
    const text = this.joinedNames();
    const shift = this.namesAt - 1;
    return (
      text?.slice(start - shift, end - shift) ?? this.memory.bytes.toString('latin1', start, end)
    );
  }

  /**
   * All the block's names in one string, each between two NULs. Undefined if there are too many
   * names.
   */
  joinedNames(): ByteString | undefined {
    const { memory, count, namesAt } = this;
    if (count > MAX_NAMES_IN_TEXT) return undefined;
    // The string needs a leading NUL. The byte before the names is always zero, because that byte
    // belongs to an unused word at the end of the entry table.
    this.text ??= memory.bytes.toString('latin1', namesAt - 1, this.nameStart(count));
    return this.text;
  }

  path(index: number): string {
    return this.parent(index).pathOf(this.name(index));
  }

  /** The entry's path as Node would decode it, with U+FFFD for bytes that are not UTF-8. */
  wellFormedPath(index: number): string {
    const isAscii = this.isAscii(index) && this.parent(index).isAscii;
    return isAscii ? this.path(index) : wellFormed(this.path(index));
  }

  pathBelowRoot(index: number): string {
    return this.parent(index).prefixBelowRoot + this.name(index);
  }

  /** The entry's depth. A root has depth 0. */
  depth(index: number): number {
    return this.firstDepth + this.inRow(this.parentRow(index), Row.depth);
  }

  /** The directory that holds an entry. */
  parent(index: number): Directory {
    return this.directory(this.parentRow(index));
  }

  parentRow(index: number): number {
    return this.words[this.entriesAt + index * 2 + 1] >> ROW_SHIFT;
  }

  directory(row: number): Directory {
    return this.directories[row] ?? this.makeDirectory(row);
  }

  /** The indexes of the subdirectories in this block that the reader has descended into. */
  enteredEntries(): number[] {
    const found: number[] = [];
    for (let row = 1; found.length < this.enteredCount; row++) {
      const entry = this.inRow(row, Row.entry);
      if (entry >= 0) found.push(entry);
    }
    return found;
  }

  /** The high and low 32 bits of the inode number of the directory in this row. */
  inode(row: number): [high: number, low: number] {
    return [this.inRow(row, Row.inodeHigh), this.inRow(row, Row.inodeLow)];
  }

  /** The approximate number of bytes that the block keeps in memory. */
  get byteLength(): number {
    const copies = (this.metadata?.byteLength ?? 0) + (this.text?.length ?? 0);
    return this.nameStart(this.count) - this.rowsAt * 4 + copies;
  }

  private inRow(row: number, column: number): number {
    return this.words[this.rowsAt + row * Row.words + column];
  }

  /**
   * Creates the `Directory` object for a row of the block's directory table. Each row describes one
   * directory, and links to the directory that was visited just before: the parent on the way down,
   * or a subdirectory on the way back up.
   */
  private makeDirectory(wanted: number): Directory {
    const { directories } = this;
    if (directories.length === 1) directories.length = this.directoryCount;
    const missing: number[] = [];
    let row = wanted;
    for (; !directories[row]; row = this.inRow(row, Row.from)) missing.push(row);
    let directory = directories[row] as Directory;
    const device = directory.identity?.device ?? 0;
    while (missing.length > 0) {
      row = missing.pop() as number;
      const entry = this.inRow(row, Row.entry);
      directory =
        entry < 0 ? (directory.parent as Directory) : directory.child(this.rawName(entry));
      directory.identity ??= {
        device,
        inodeHigh: this.inRow(row, Row.inodeHigh),
        inodeLow: this.inRow(row, Row.inodeLow),
      };
      directories[row] = directory;
    }
    return directory;
  }
}
