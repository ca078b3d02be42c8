// The methods that run a search and return its results.
import type { Entry } from '../model/entry';
import { IncompleteScanError, type ScanError } from '../model/errors';
import { Batch } from '../model/flow';
import { Output } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { addonOf, type Engine } from '../read/engine';
import { ListedEntry } from '../read/listed-entry';
import type { SearchOptions } from '../search/options';
import { finishAsync, finishBlocking, iterateBlocking, type Pausing } from '../system/event-loop';
import { AsyncIteration } from './iteration';
import { type Results, start, withoutErrors } from './run';

interface Collector<Total> {
  add(batch: Batch): void;
  total(): Total;
  readonly needsOneBatch?: true;
}

export function* collect<Total>(
  results: Results,
  collector: Collector<Total>,
): Pausing<never, Total> {
  try {
    for (const item of results) {
      if (!(item instanceof Batch)) {
        yield item;
        continue;
      }
      collector.add(item);
      if (collector.needsOneBatch) break;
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
  return { add, total: () => first, needsOneBatch: true };
}

function counter(): Collector<number> {
  let count = 0;
  const add = ({ size }: Batch): void => {
    count += size;
  };
  return { add, total: () => count };
}

/** V8 gives a string this large a place of its own, and so need not copy it as it ages. */
const PIECE_BYTES = 900 * 1024;

/** Prints the paths and splits the text: half the objects that joining prefixes to names makes. */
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

/** As `flat`, which takes ten times as long. Arguments are limited, so it goes in steps. */
function joinArrays(pieces: string[][]): string[] {
  const step = 10_000;
  let all: string[] = [];
  for (let start = 0; start < pieces.length; start += step)
    all = all.concat(...pieces.slice(start, start + step));
  return all;
}

export type Item = Entry | ScanError;

/** Spells batches out as entries. Not a generator, whose resuming would cost more than an entry. */
class Entries<Other> implements Generator<Entry | Other, void, void> {
  private batch: Batch | undefined = undefined;
  private position = 0;

  constructor(
    private readonly source: Generator<Batch | Other, void, void>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  next(): IteratorResult<Entry | Other, void> {
    const { batch } = this;
    if (!batch || this.position === batch.end || this.signal?.aborted)
      return this.goOn(this.source.next());
    return { done: false, value: new ListedEntry(batch.block, batch.selection[this.position++]) };
  }

  return(): IteratorResult<Entry | Other, void> {
    this.batch = undefined;
    return this.goOn(this.source.return());
  }

  throw(error: unknown): IteratorResult<Entry | Other, void> {
    return this.goOn(this.source.throw(error));
  }

  [Symbol.iterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.return();
  }

  private goOn(step: IteratorResult<Batch | Other, void>): IteratorResult<Entry | Other, void> {
    if (!(step.value instanceof Batch)) return step as IteratorResult<Other, void>;
    this.batch = step.value;
    this.position = step.value.start;
    return this.next();
  }
}

function* arraysIn(results: Results): Pausing<Entry[]> {
  for (const item of results) {
    if (item instanceof Batch) for (const run of item.byDirectory()) yield entriesOf(run);
    else yield item;
  }
}

/** The ways to get at a search's results. Each call runs the search anew. */
export class ScanResults implements AsyncIterable<Entry>, Iterable<Entry> {
  /** @internal */
  constructor(
    /** @internal */
    readonly options: SearchOptions,
  ) {}

  [Symbol.asyncIterator](): AsyncIterableIterator<Entry> {
    return new AsyncIteration(new Entries(this.#results('async'), this.options.signal));
  }

  /** Blocks the thread while it waits. */
  [Symbol.iterator](): IterableIterator<Entry> {
    return iterateBlocking(new Entries(this.#results('blocking'), this.options.signal));
  }

  /** Runs of entries from one directory, in order. It spares a promise for each entry. */
  batches(): AsyncIterableIterator<Entry[]> {
    return new AsyncIteration(arraysIn(this.#results('async')));
  }

  /** Entries and, each in its place, the errors that no `onError` takes. */
  items(): AsyncIterableIterator<Item> {
    const { options } = this;
    const source = options.onError ? this.#results('async') : start(options, 'async');
    return new AsyncIteration<Item>(new Entries(source, options.signal));
  }

  async toArray(): Promise<Entry[]> {
    return finishAsync(collect(this.#results('async'), allEntries()));
  }

  async paths(): Promise<string[]> {
    return finishAsync(collect(this.#results('async'), allPaths(this.options.engine)));
  }

  /** Blocks the thread. */
  pathsSync(): string[] {
    return finishBlocking(collect(this.#results('blocking'), allPaths(this.options.engine)));
  }

  async count(): Promise<number> {
    return finishAsync(collect(this.#results('async'), counter()));
  }

  /** Stops the scan as soon as the first result is known. */
  async first(): Promise<Entry | undefined> {
    return finishAsync(collect(this.#results('async'), firstEntry()));
  }

  #results(waiting: 'blocking' | 'async'): Results {
    return withoutErrors(start(this.options, waiting), this.options.onError);
  }
}
