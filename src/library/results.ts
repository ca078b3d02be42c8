import type { Entry } from '../core/entry';
import type { ScanError } from '../core/errors';
import { Batch } from '../core/flow';
import { ListedEntry } from '../core/listed-entry';
import type { SearchOptions } from '../options';
import { allEntries, allPaths, collect, counter, entriesOf, firstEntry } from './collectors';
import {
  AsyncIteration,
  finishAsync,
  finishBlocking,
  iterateBlocking,
  type Pausing,
} from './drivers';
import { type Results, withoutErrors } from './error-policy';
import { start } from './start';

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
