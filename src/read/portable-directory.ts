import type { Dir } from 'node:fs';
import type { NamedEntry } from '../core/block';
import { typeOfMode } from '../core/entry-type';
import { errnoOf } from '../core/errors';
import type { Identity } from '../core/identity';
import { Field, Metadata } from '../core/metadata';
import { asPrefix } from '../core/root-path';
import type { ByteString } from '../core/text';
import type { FsSteps } from './fs-steps';
import { failedOnOneEntry, openStream, readPiece, readWhole } from './portable-entries';
import { fetchRow, identityAt, statOf } from './portable-metadata';
import type { ReadFailure, ReadOptions } from './reader';

/** A directory that claims at most this size is read in one call, which is faster than pieces. */
const SMALL_DIRECTORY_BYTES = 32 * 1024;
/** Each directory that is read in pieces holds a descriptor until its last. */
const MOST_STREAMS = 4;

/** A directory's entries, or the next of them. */
export interface Piece {
  readonly entries: readonly NamedEntry[];
  readonly metadata: Metadata | undefined;
  readonly more: boolean;
  readonly failure: ReadFailure | undefined;
}

/** What the directories of one scan share. */
export interface PortableContext {
  readonly options: ReadOptions;
  streams: number;
}

/** On Unix they have come sorted, and seeing that costs less than a sort. */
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

  *list(isCancelled: () => boolean): FsSteps<Piece> {
    const { sorted, statTypes, fields } = this.context.options;
    let entries: NamedEntry[] = [];
    let more = false;
    let failure: ReadFailure | undefined;
    try {
      const piece = sorted ? undefined : yield* this.tryPiece(entries);
      if (piece) {
        more = piece === 'more';
      } else {
        entries = yield* readWhole(this.path);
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
      yield* fetchRow(metadata, row, this.prefix + name, false);
      // The directory's word for a type is missing on some file systems, and wrong for a mount point.
      if (metadata.has(row))
        entries[row] = { name, type: typeOfMode(metadata.get(row, Field.mode)) };
    }
    return { entries, metadata, more, failure };
  }

  /** Not while `list` is running. */
  closeStream(): void {
    if (!this.stream) return;
    if (this.context.options.waiting === 'blocking') this.stream.closeSync();
    else this.stream.close(() => {});
    this.stream = undefined;
    this.context.streams--;
  }

  /** Adds the next piece to `entries`. Undefined if the directory is to be read whole instead. */
  private *tryPiece(entries: NamedEntry[]): FsSteps<'more' | 'last' | undefined> {
    const { context } = this;
    if (this.stream) return (yield* readPiece(this.stream, entries)) ? 'more' : 'last';
    if (context.streams >= MOST_STREAMS || (yield* this.seemsSmall())) return undefined;

    context.streams++;
    try {
      this.stream = yield* openStream(this.path);
      this.identify();
      return yield* this.tryPiece(entries);
    } catch (error) {
      if (!this.stream) context.streams--;
      if (!failedOnOneEntry(error)) throw error;
      this.closeStream();
      return undefined;
    }
  }

  private *seemsSmall(): FsSteps<boolean> {
    const { size } = yield* statOf(this.path, true);
    return size > 0 && size <= SMALL_DIRECTORY_BYTES;
  }

  /** It blocks, but on a directory that has just answered, and for less than handing it to a thread. */
  private identify(): void {
    try {
      // Looking up "." also shows whether the names in here can be used at all.
      this.identity = identityAt(`${this.prefix}.`);
    } catch (error) {
      this.searchError = errnoOf(error);
      this.identity = identityAt(this.path);
    }
  }
}
