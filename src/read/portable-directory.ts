import type { Dir } from 'node:fs';
import { errnoOf, meansNoDescriptors } from '../core/errors';
import type { Identity } from '../core/identity';
import { Metadata } from '../core/metadata';
import type { NamedEntry, PackedNames } from '../core/names';
import type { Question } from '../core/question';
import { asPrefix } from '../core/root-path';
import type { ByteString } from '../core/text';
import type { FsSteps } from './fs-steps';
import { answerByPath } from './portable-answer';
import { failedOnOneEntry, openStream, readPiece, readWhole } from './portable-entries';
import { fetchRow, identityAt, statOf } from './portable-metadata';
import type { ReadOptions, Reply, Slot } from './reader';

/** A directory that claims at most this size is read in one call, which is faster than pieces. */
const SMALL_DIRECTORY_BYTES = 32 * 1024;
/** Each directory that is read in pieces holds a descriptor until its last. */
const MOST_STREAMS = 4;
const NO_IDENTITY: Identity = { device: 0, inodeHigh: 0, inodeLow: 0 };

/** A reply whose names are not yet packed. */
export interface Findings extends Omit<Reply, keyof PackedNames | 'microseconds'> {
  readonly entries: readonly NamedEntry[];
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

/** A directory of the portable engine, and the tasks that can be done for it. */
export class PortableDirectory {
  closed = false;
  private readonly prefix: ByteString;
  private identity = NO_IDENTITY;
  private searchError = 0;
  private stream: Dir | undefined = undefined;

  constructor(
    private readonly context: PortableContext,
    private readonly slot: Slot,
    private readonly path: ByteString,
  ) {
    this.prefix = asPrefix(path);
  }

  child(slot: Slot, name: ByteString): PortableDirectory {
    return new PortableDirectory(this.context, slot, this.prefix + name);
  }

  *list(): FsSteps<Findings> {
    const { sorted, statTypes, fields } = this.context.options;
    let entries: NamedEntry[] = [];
    let more = false;
    let error = 0;
    let failedStep: Reply['failedStep'] = 'read';
    try {
      const piece = sorted ? undefined : yield* this.tryPiece(entries);
      if (piece) {
        more = piece === 'more';
      } else {
        entries = yield* readWhole(this.path);
        this.identify();
      }
      if (entries.length > 0 && !more) error = this.searchError;
    } catch (thrown) {
      error = errnoOf(thrown);
      if (!this.stream) {
        failedStep = 'open';
        entries = [];
      }
    }
    if (!more) this.closeStream();
    if (sorted) sortByName(entries);

    let metadata: Metadata | undefined;
    for (let row = 0; row < entries.length && !this.closed; row++) {
      if (!(statTypes & (1 << entries[row].type))) continue;
      metadata ??= Metadata.empty(fields, entries.length);
      yield* fetchRow(metadata, row, this.prefix + entries[row].name, false);
    }
    return { slot: this.slot, entries, metadata, error, failedStep, more, identity: this.identity };
  }

  *answer(question: Question): FsSteps<Findings> {
    const { metadata, text } = yield* answerByPath(this.prefix, question, () => this.closed);
    const rows = [...question.names.keys()];
    const entries = rows.map((row) => ({ name: text(row), type: 0 }));
    // The reader has a remedy for this one.
    const error = rows.map((row) => metadata.error(row)).find(meansNoDescriptors) ?? 0;
    return {
      slot: this.slot,
      entries,
      metadata,
      error,
      failedStep: 'open',
      more: false,
      identity: this.identity,
    };
  }

  /** Not while a task is running. */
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
