// Reads one directory with node:fs, and works around the way Node handles names that are not UTF-8
// and entries whose file type is not reported.

import { type Dir, Dirent } from 'node:fs';
import type { Identity } from '../model/directory';
import { TypeCode, typeOfMode } from '../model/entry';
import { Field, Metadata } from '../model/metadata';
import type { NamedEntry } from '../model/packing';
import { errnoOf } from '../system/errors';
import type { Pausing } from '../system/event-loop';
import { asPrefix } from '../system/paths';
import { type ByteString, isAscii } from '../system/text';
import { bytesOf, type FileSystem, failedOnOneEntry } from './portable-calls';
import type { ReadFailure, ReadOptions } from './reader';

const PIECE_ENTRIES = 4096;
/** If stat reports at most this size for a directory, it is read in one call, which is faster. */
const SMALL_DIRECTORY_BYTES = 32 * 1024;
/**
 * At most this many huge directories may be partly read at one time. Each of them holds a
 * descriptor until its last entry has been read.
 */
const MAX_STREAMS = 4;

/**
 * The entries from one read of a directory. An unsorted scan reads a huge directory in several
 * pieces.
 */
export interface Piece {
  readonly entries: readonly NamedEntry[];
  readonly metadata: Metadata | undefined;
  readonly more: boolean;
  readonly failure: ReadFailure | undefined;
}

/** The state that all directory reads of one scan share. */
export interface PortableContext {
  readonly fs: FileSystem;
  readonly options: ReadOptions;
  /** How many partly read directories are being held open. */
  streams: number;
}

/**
 * A replacement for `Array.prototype.map` on hot paths. Once V8 has optimized a caller of the
 * built-in `map`, the returned arrays have a different internal representation. V8 must then
 * recompile all code that was compiled for the old representation.
 */
export function mapped<From, To>(items: readonly From[], change: (item: From) => To): To[] {
  const results: To[] = [];
  for (let at = 0; at < items.length; at++) results.push(change(items[at]));
  return results;
}

function typeOf(entry: Dirent): number {
  if (entry.isFile()) return TypeCode.file;
  if (entry.isDirectory()) return TypeCode.dir;
  // On Windows, Node reports every reparse point as a link, including a cloud drive's directories.
  // The type `unknown` forces a stat, which finds the true type.
  if (entry.isSymbolicLink())
    return process.platform === 'win32' ? TypeCode.unknown : TypeCode.link;
  if (entry.isFIFO()) return TypeCode.pipe;
  if (entry.isSocket()) return TypeCode.socket;
  if (entry.isCharacterDevice()) return TypeCode.char;
  return entry.isBlockDevice() ? TypeCode.block : TypeCode.unknown;
}

/**
 * Converts a Dirent whose name was read as Latin-1, and discards its type if the type may be wrong.
 * When a listing gives no type, Node stats the entry and returns a subclass of Dirent. Node encodes
 * the name as UTF-8 for that stat, so with a non-ASCII name it may stat a different file.
 */
function toNamedEntry(entry: Dirent): NamedEntry {
  const { name } = entry;
  const isTypeSure = entry.constructor === Dirent || isAscii(name);
  return { name, type: isTypeSure ? typeOf(entry) : TypeCode.unknown };
}

function* readWhole(fs: FileSystem, path: ByteString): Pausing<never, NamedEntry[]> {
  try {
    const entries = yield* fs.readEntries(path);
    if (!fs.isIntercepted) return mapped(entries, toNamedEntry);
    return mapped(entries, (entry) => ({ name: bytesOf(entry.name), type: typeOf(entry) }));
  } catch (error) {
    if (!failedOnOneEntry(error)) throw error;
  }
  return (yield* fs.readNames(path)).map((name) => ({ name, type: TypeCode.unknown }));
}

/**
 * Reads up to PIECE_ENTRIES entries of a directory, and returns whether more may follow. Appends to
 * `entries`, so that an error loses no entry already read.
 */
function* readPiece(fs: FileSystem, stream: Dir, entries: NamedEntry[]): Pausing<never, boolean> {
  while (entries.length < PIECE_ENTRIES) {
    const entry = yield* fs.nextEntry(stream);
    if (!entry) return false;
    entries.push({
      name: (entry.name as string | Buffer).toString('latin1'),
      type: typeOf(entry),
    });
  }
  return true;
}

/**
 * Sorts entries by name. Checks the order first, which is cheaper than sorting, because on Unix
 * libuv has already sorted the entries.
 */
function sortByName(entries: NamedEntry[]): void {
  let inOrder = 1;
  while (inOrder < entries.length && entries[inOrder - 1].name < entries[inOrder].name) inOrder++;
  if (inOrder < entries.length) entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Reads one directory by its path. */
export class PortableDirectory {
  readonly prefix: ByteString;
  identity: Identity | undefined = undefined;
  private searchError = 0;
  private stream: Dir | undefined = undefined;

  constructor(
    private readonly context: PortableContext,
    private readonly path: ByteString,
  ) {
    this.prefix = asPrefix(path);
  }

  *list(isCancelled: () => boolean): Pausing<never, Piece> {
    const { sorted, statTypes, fields } = this.context.options;
    let entries: NamedEntry[] = [];
    let more = false;
    let failure: ReadFailure | undefined;
    try {
      const piece = sorted ? undefined : yield* this.tryPiece(entries);
      if (piece) {
        more = piece === 'more';
      } else {
        entries = yield* readWhole(this.context.fs, this.path);
        this.identify();
      }
      if (entries.length > 0 && !more && this.searchError)
        failure = { operation: 'read', errno: this.searchError };
    } catch (error) {
      failure = { operation: this.stream ? 'read' : 'open', errno: errnoOf(error) };
      if (!this.stream) entries = [];
    }
    if (!more) this.closeStream();
    if (sorted) sortByName(entries);

    let metadata: Metadata | undefined;
    for (let row = 0; row < entries.length; row++) {
      const { name, type } = entries[row];
      if (!(statTypes & (1 << type)) || isCancelled()) continue;
      metadata ??= Metadata.empty(fields, entries.length);
      yield* this.context.fs.statInto(metadata, row, this.prefix + name, false);
      // Prefer the type from the stat: d_type is missing on some file systems, and wrong for a
      // mount point.
      if (metadata.has(row))
        entries[row] = { name, type: typeOfMode(metadata.get(row, Field.mode)) };
    }
    return { entries, metadata, more, failure };
  }

  /** Closes the directory if it is open. Must not be called while `list` is running. */
  closeStream(): void {
    if (!this.stream) return;
    if (this.context.fs.isBlocking) this.stream.closeSync();
    else this.stream.close(() => {});
    this.stream = undefined;
    this.context.streams--;
  }

  /**
   * Adds the directory's next few thousand entries to `entries`. Returns undefined if the directory
   * should be read in one call instead.
   */
  private *tryPiece(entries: NamedEntry[]): Pausing<never, 'more' | 'last' | undefined> {
    const { context } = this;
    if (this.stream) return (yield* readPiece(context.fs, this.stream, entries)) ? 'more' : 'last';
    if (context.streams >= MAX_STREAMS || context.fs.isIntercepted || (yield* this.seemsSmall()))
      return undefined;

    context.streams++;
    try {
      this.stream = yield* context.fs.openDir(this.path, 1024);
      this.identify();
      return yield* this.tryPiece(entries);
    } catch (error) {
      if (!this.stream) context.streams--;
      if (!failedOnOneEntry(error)) throw error;
      this.closeStream();
      return undefined;
    }
  }

  private *seemsSmall(): Pausing<never, boolean> {
    const { size } = yield* this.context.fs.stat(this.path, true);
    return size > 0 && size <= SMALL_DIRECTORY_BYTES;
  }

  /**
   * Records the directory's device and inode. A synchronous stat is used because it is cheaper than
   * an asynchronous one. It is unlikely to hang, since the directory has just been opened or read.
   */
  private identify(): void {
    try {
      // Stat "dir/." and not "dir", so that the same call detects missing execute permission.
      this.identity = this.context.fs.identityAt(`${this.prefix}.`);
    } catch (error) {
      this.searchError = errnoOf(error);
      this.identity = this.context.fs.identityAt(this.path);
    }
  }
}
