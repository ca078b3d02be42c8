// The methods that run a search and return its results.
import type { SummaryKey, Total } from '../content/totals';
import { originals } from '../model/columns';
import type { Entry } from '../model/entry';
import { IncompleteScanError, type ScanError } from '../model/errors';
import { Batch } from '../model/flow';
import { Field, fieldSet } from '../model/metadata';
import type { Needs } from '../model/needs';
import { oneOf } from '../model/validation';
import { Output } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { numberOf } from '../print/values';
import { addonOf, type Engine } from '../read/engine';
import { ListedEntry } from '../read/listed-entry';
import { checkConsistency, type SearchOptions } from '../search/options';
import { OptionError } from '../system/errors';
import { finishAsync, finishBlocking, iterateBlocking, type Pausing } from '../system/event-loop';
import { wellFormed } from '../system/text';
import { AsyncIteration } from './iteration';
import { type BatchFlow, startSearch, withoutErrors } from './run';

/**
 * The size of the buffer for printed paths. V8 puts a string this large in its large-object space,
 * where the collector never copies it.
 */
const PIECE_BYTES = 900 * 1024;
const MAX_ARGUMENTS = 10_000;

export type Item = Entry | ScanError;

/** Two or more regular files with equal contents. */
export interface DuplicateGroup {
  /** The size of each file in the group, in bytes. */
  readonly size: number;
  readonly entries: Entry[];
}

/** Reduces the batches of a search to one value. */
interface Collector<Result> {
  add(batch: Batch): void;
  total(): Result;
  readonly stopsAfterFirstBatch?: true;
}

function* collect<Result>(
  results: BatchFlow,
  collector: Collector<Result>,
): Pausing<never, Result> {
  try {
    for (const item of results) {
      if (!(item instanceof Batch)) {
        yield item;
        continue;
      }
      collector.add(item);
      if (collector.stopsAfterFirstBatch) break;
    }
  } catch (error) {
    if (error instanceof IncompleteScanError) error.partial ??= collector.total();
    throw error;
  }
  return collector.total();
}

function entriesOf(batch: Batch): Entry[] {
  return batch.indexes().map((index) => new ListedEntry(batch.block, index));
}

function allEntries(): Collector<Entry[]> {
  const entries: Entry[] = [];
  return { add: (batch) => entries.push(...entriesOf(batch)), total: () => entries };
}

function firstEntry(): Collector<Entry | undefined> {
  let first: Entry | undefined;
  const add = ({ block, selection, start }: Batch): void => {
    first = new ListedEntry(block, selection[start]);
  };
  return { add, total: () => first, stopsAfterFirstBatch: true };
}

function duplicateGroups(): Collector<DuplicateGroup[]> {
  const groups: DuplicateGroup[] = [];
  const add = (batch: Batch): void => {
    const { block } = batch;
    for (const index of batch.indexes()) {
      if (!originals.has(block, index))
        groups.push({ size: numberOf(block, index, Field.size) as number, entries: [] });
      groups[groups.length - 1].entries.push(new ListedEntry(block, index));
    }
  };
  return { add, total: () => groups };
}

function totalling(): typeof import('../content/totals') {
  return require('../content/totals');
}

function totalsBy(key: SummaryKey, options: SearchOptions): Collector<Total[]> {
  const totals = new (totalling().Totals)(key, options);
  const total = (): Total[] =>
    totals.rows().map((row) => ({ ...row, key: row.key && wellFormed(row.key) }));
  return { add: (batch) => totals.add(batch), total };
}

function counter(): Collector<number> {
  let count = 0;
  const add = ({ size }: Batch): void => {
    count += size;
  };
  return { add, total: () => count };
}

/**
 * Collects all paths by printing them into a buffer, separated by NULs, and splitting the decoded
 * text. That creates half as many objects as building each path separately.
 */
function allPaths(engine: Engine | undefined): Collector<string[]> {
  const pieces: string[][] = [];
  const output = new Output(
    (bytes, length) => pieces.push(bytes.toString('utf8', 0, length - 1).split('\0')),
    PIECE_BYTES,
  );
  const printer = new RawPrinter(output, '\0', addonOf(engine));
  const total = (): string[] => {
    output.flush();
    return joinArrays(pieces);
  };
  return { add: (batch) => printer.take(batch), total };
}

/**
 * Joins arrays as `flat` does, but ten times as fast. Works in chunks, since a call takes a limited
 * number of arguments.
 */
function joinArrays(pieces: string[][]): string[] {
  let all: string[] = [];
  for (let start = 0; start < pieces.length; start += MAX_ARGUMENTS)
    all = all.concat(...pieces.slice(start, start + MAX_ARGUMENTS));
  return all;
}

/**
 * Yields the entries of each batch one at a time. This is a class because resuming a generator
 * would cost more than creating an entry.
 */
class EntryIterator<Other> implements Generator<Entry | Other, void, void> {
  private batch: Batch | undefined = undefined;
  private position = 0;

  constructor(
    private readonly source: Generator<Batch | Other, void, void>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  next(): IteratorResult<Entry | Other, void> {
    const { batch } = this;
    if (!batch || this.position === batch.end || this.signal?.aborted)
      return this.advance(this.source.next());
    return { done: false, value: new ListedEntry(batch.block, batch.selection[this.position++]) };
  }

  return(): IteratorResult<Entry | Other, void> {
    this.batch = undefined;
    return this.advance(this.source.return());
  }

  throw(error: unknown): IteratorResult<Entry | Other, void> {
    return this.advance(this.source.throw(error));
  }

  [Symbol.iterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.return();
  }

  private advance(
    result: IteratorResult<Batch | Other, void>,
  ): IteratorResult<Entry | Other, void> {
    if (!(result.value instanceof Batch)) return result as IteratorResult<Other, void>;
    this.batch = result.value;
    this.position = result.value.start;
    return this.next();
  }
}

function* arraysIn(results: BatchFlow): Pausing<Entry[]> {
  for (const item of results) {
    if (item instanceof Batch) for (const run of item.byDirectory()) yield entriesOf(run);
    else yield item;
  }
}

/** The methods that return a search's results. Each call runs the search anew. */
export class ScanResults implements AsyncIterable<Entry>, Iterable<Entry> {
  /** @internal */
  constructor(
    /** @internal */
    readonly options: SearchOptions,
  ) {}

  [Symbol.asyncIterator](): AsyncIterableIterator<Entry> {
    return new AsyncIteration(new EntryIterator(this.#results('async'), this.options.signal));
  }

  /** Iterates synchronously, and blocks the thread while waiting for the file system. */
  [Symbol.iterator](): IterableIterator<Entry> {
    return iterateBlocking(new EntryIterator(this.#results('blocking'), this.options.signal));
  }

  /**
   * Yields the results in order, as arrays of consecutive entries from one directory. This avoids a
   * promise for each entry.
   */
  batches(): AsyncIterableIterator<Entry[]> {
    return new AsyncIteration(arraysIn(this.#results('async')));
  }

  /**
   * Yields both entries and errors, in order. If there is an `onError` handler, errors go to the
   * handler instead.
   */
  items(): AsyncIterableIterator<Item> {
    const { options } = this;
    const source = options.onError
      ? this.#results('async')
      : startSearch(options, 'async', this.#entryNeeds);
    return new AsyncIteration<Item>(new EntryIterator(source, options.signal));
  }

  async toArray(): Promise<Entry[]> {
    return finishAsync(collect(this.#results('async'), allEntries()));
  }

  async paths(): Promise<string[]> {
    return finishAsync(collect(this.#results('async', {}), allPaths(this.options.engine)));
  }

  /** Returns the paths of all results, and blocks the thread until the search ends. */
  pathsSync(): string[] {
    return finishBlocking(collect(this.#results('blocking', {}), allPaths(this.options.engine)));
  }

  async count(): Promise<number> {
    return finishAsync(collect(this.#results('async', {}), counter()));
  }

  /** Returns the first result, and stops the scan as soon as that result is known. */
  async first(): Promise<Entry | undefined> {
    return finishAsync(collect(this.#results('async'), firstEntry()));
  }

  /**
   * Returns the groups of files with equal contents, in the search's order. `limit` counts groups,
   * not files.
   */
  async duplicates(): Promise<DuplicateGroup[]> {
    if (this.options.copies)
      throw new OptionError('extraCopies() and duplicates() exclude each other');
    const options = { ...this.options, copies: 'groups' } as const;
    checkConsistency(options);
    return finishAsync(collect(this.#results('async', {}, options), duplicateGroups()));
  }

  /**
   * Groups the regular files by the key, and returns each group's count and total size, largest
   * first.
   */
  async summary(key: SummaryKey): Promise<Total[]> {
    const { SUMMARY_KEYS, summaryNeeds } = totalling();
    const needs = summaryNeeds(oneOf(SUMMARY_KEYS, key), this.options);
    return finishAsync(collect(this.#results('async', needs), totalsBy(key, this.options)));
  }

  get #entryNeeds(): Needs {
    const { whole, diskUsage } = this.options;
    return whole || diskUsage ? { fields: fieldSet(Field.size) } : {};
  }

  #results(
    waiting: 'blocking' | 'async',
    needs = this.#entryNeeds,
    options = this.options,
  ): BatchFlow {
    return withoutErrors(startSearch(options, waiting, needs), options.onError);
  }
}
