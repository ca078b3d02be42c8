import type { BigIntStats, Dir } from 'node:fs';
import { errnoOf, meansNoDescriptors } from '../core/errors';
import type { Identity } from '../core/identity';
import { Metadata } from '../core/metadata';
import { type NamedEntry, packNames } from '../core/names';
import type { Question } from '../core/question';
import { asPrefix } from '../core/root-path';
import type { ByteString } from '../core/text';
import type { FsSteps } from './fs-steps';
import { answerByPath } from './portable-answer';
import { failedOnOneEntry, openStream, readPiece, readWhole } from './portable-entries';
import { fetchRow, identityOf, statOf } from './portable-metadata';
import type { ReadOptions, Reply, Slot } from './reader';

/** A directory that claims at most this size is read in one call, which is faster than pieces. */
const SMALL_DIRECTORY_BYTES = 32 * 1024;
/** Each directory that is read in pieces holds a descriptor until its last. */
const MOST_STREAMS = 4;
const NO_IDENTITY: Identity = { device: 0, inodeHigh: 0, inodeLow: 0 };

/** What the directories of one scan share. */
export interface PortableContext {
  readonly options: ReadOptions;
  streams: number;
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

  *list(): FsSteps<Reply> {
    const { sorted, statTypes, fields } = this.context.options;
    const entries: NamedEntry[] = [];
    let more = false;
    let error = 0;
    let failedStep: Reply['failedStep'] = 'read';
    try {
      more = yield* this.stream ? readPiece(this.stream, entries) : this.readFirst(entries);
      if (entries.length > 0 && !more) error = this.searchError;
    } catch (thrown) {
      error = errnoOf(thrown);
      if (!this.stream) failedStep = 'open';
    }
    if (!more) this.closeStream();
    if (sorted) entries.sort((a, b) => (a.name < b.name ? -1 : 1));

    let metadata: Metadata | undefined;
    for (let row = 0; row < entries.length && !this.closed; row++) {
      if (!(statTypes & (1 << entries[row].type))) continue;
      metadata ??= Metadata.empty(fields, entries.length);
      yield* fetchRow(metadata, row, this.prefix + entries[row].name, false);
    }
    const { slot, identity } = this;
    return {
      slot,
      ...packNames(entries),
      metadata,
      error,
      failedStep,
      more,
      microseconds: 0,
      identity,
    };
  }

  *answer(question: Question): FsSteps<Reply> {
    const { metadata, text } = yield* answerByPath(this.prefix, question, () => this.closed);
    const rows = [...question.names.keys()];
    const texts = packNames(rows.map((row) => ({ name: text(row), type: 0 })));
    // The reader has a remedy for this one.
    const error = rows.map((row) => metadata.error(row)).find(meansNoDescriptors) ?? 0;
    const { slot, identity } = this;
    return {
      slot,
      ...texts,
      metadata,
      error,
      failedStep: 'open',
      more: false,
      microseconds: 0,
      identity,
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

  private *readFirst(entries: NamedEntry[]): FsSteps<boolean> {
    const stats = yield* this.identify();
    const { context } = this;
    const seemsSmall = stats.size > 0 && stats.size <= SMALL_DIRECTORY_BYTES;
    if (!context.options.sorted && !seemsSmall && context.streams < MOST_STREAMS) {
      context.streams++;
      try {
        this.stream = yield* openStream(this.path);
        return yield* readPiece(this.stream, entries);
      } catch (error) {
        if (!this.stream) context.streams--;
        if (!failedOnOneEntry(error)) throw error;
        this.closeStream();
        entries.length = 0;
      }
    }
    for (const entry of yield* readWhole(this.path)) entries.push(entry);
    return false;
  }

  private *identify(): FsSteps<BigIntStats> {
    let stats: BigIntStats;
    try {
      // Looking up "." also shows whether the names in here can be used at all.
      stats = yield* statOf(`${this.prefix}.`, true);
    } catch (error) {
      stats = yield* statOf(this.path, true);
      this.searchError = errnoOf(error);
    }
    this.identity = identityOf(stats);
    return stats;
  }
}
