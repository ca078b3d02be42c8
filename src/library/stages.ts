// Stages for pipelines that callers build themselves. Every stage passes errors on.
import { sep } from 'node:path';
import { FilterPlan } from '../filter/apply-filter';
import { type Filter, type FilterLike, toFilter } from '../filter/filter';
import { lateEvaluatorOf } from '../filter/late';
import { toPlanNode } from '../filter/planner';
import type { Block } from '../model/block';
import { type Entry, type EntryType, TypeCode } from '../model/entry';
import type { ScanError } from '../model/errors';
import { BASIC_FIELDS } from '../model/metadata';
import { singleEntryBlock } from '../model/packing';
import { BlockState } from '../model/step-interface';
import { callable, pathBytes } from '../model/validation';
import { ListedEntry } from '../read/listed-entry';
import { runTaskByPath } from '../read/portable-requests';
import { resolveUnknownTypes } from '../scan/built-in-steps';
import { Search } from '../search/search';
import { ScanResults } from './results';

const DONE = { done: true, value: undefined } as const;

/** The fields that an entry needs if it comes from your own iterable instead of from a scan. */
export interface SourceEntry {
  readonly path: string;
  readonly bytes?: Uint8Array;
  /** The entry's type. If omitted, the type is looked up on disk. */
  readonly type?: EntryType;
  /** The entry's depth below its root. If omitted, the depth is the number of names in the path. */
  readonly depth?: number;
}

/**
 * Any async iterable of entries and errors. A `Scan` is accepted, and is read through its
 * `items()`.
 */
export type Scanner<Source extends SourceEntry = Entry> = AsyncIterable<Source | ScanError>;

function blockFor(entry: SourceEntry): Block {
  const { path, bytes, type = 'unknown', depth } = entry;
  const base =
    entry instanceof ListedEntry ? ListedEntry.blockAndIndexOf(entry)[0].directory(0).base : '';
  const levels =
    depth ??
    path
      .replaceAll(sep, '/')
      .split('/')
      .filter((name) => name && name !== '.').length;
  const block = singleEntryBlock(pathBytes(bytes ?? path), TypeCode[type], levels, base);
  // A caller may give the type `file` for a path that is really a symbolic link to a file. So
  // assume that the given type may be that of a link's target, and mark the entry as a followed
  // link.
  if (type !== 'link' && type !== 'unknown') block.followed = new Set([0]);
  return block;
}

/**
 * Returns a function that filters a single entry. That function resolves to an array: the entry if
 * it passes the filter, then any errors that occurred while testing the entry.
 * @internal
 */
function entryFilter(
  filter: Filter,
  search: Search,
): <Source extends SourceEntry>(entry: Source) => Promise<(Source | ScanError)[]> {
  const plan = new FilterPlan(filter, { search });
  const evaluateLate = lateEvaluatorOf(plan.node);
  const finish = async <Source>(
    entry: Source,
    block: Block,
    index: number,
  ): Promise<(Source | ScanError)[]> => {
    const { passes, error } = await evaluateLate(block, index);
    return [...(passes ? [entry] : []), ...(error ? [error] : [])];
  };
  return async (entry) => {
    if (entry instanceof ListedEntry && !plan.fetches && !plan.lateFields)
      return finish(entry, ...ListedEntry.blockAndIndexOf(entry));
    const state = new BlockState(blockFor(entry), BASIC_FIELDS | plan.fields);
    if (plan.lateFields) await runTaskByPath(state.block, state.fetchMetadata([0]));
    for (const step of [resolveUnknownTypes, plan]) {
      const task = step.run(state);
      if (task) await runTaskByPath(state.block, task);
    }
    const results = state.matches?.length === 1 ? await finish(entry, state.block, 0) : [];
    return [...results, ...(state.errors?.values() ?? [])];
  };
}

function open<Value>(scanner: AsyncIterable<Value>): AsyncIterator<Value> {
  if (scanner instanceof ScanResults) return scanner.items() as AsyncIterator<Value>;
  return scanner[Symbol.asyncIterator]();
}

/**
 * Opens the input iterators and runs the generator `run` on them. Closes the inputs if the
 * generator fails or the caller stops iterating. The inputs are closed before the generator,
 * because a generator cannot be stopped while it awaits an input.
 */
function withSources<Value>(
  scanners: readonly AsyncIterable<Value>[],
  run: (sources: AsyncIterator<Value>[]) => AsyncGenerator<Value, void>,
): AsyncIterable<Value> {
  return {
    [Symbol.asyncIterator](): AsyncIterator<Value> {
      const sources = scanners.map(open);
      const output = run(sources);
      // Closing is not awaited, since a caller's generator may never finish its `return`.
      const close = (): void => void Promise.allSettled(sources.map((source) => source.return?.()));
      return {
        next: () =>
          output.next().catch((error) => {
            close();
            throw error;
          }),
        async return() {
          close();
          output.return().catch(() => {});
          return DONE;
        },
      };
    },
  };
}

async function* flatMap<Value>(
  source: AsyncIterator<Value>,
  replace: (item: Value) => Promise<Value[]>,
): AsyncGenerator<Value, void> {
  for (let result = await source.next(); !result.done; result = await source.next()) {
    for (const item of await replace(result.value)) yield item;
  }
}

/** Yields the entries that pass the filter, and every error. */
export function filtered<Source extends SourceEntry>(
  scanner: Scanner<Source>,
  filter: FilterLike,
): Scanner<Source> {
  const checked = toFilter(filter);
  // Compile the filter now, so that a bad value throws from this call and not during iteration.
  toPlanNode(checked, {});
  return withSources([scanner], async function* ([source]) {
    const search = new Search({});
    try {
      const apply = entryFilter(checked, search);
      yield* flatMap(source, async (item) => (item instanceof Error ? [item] : apply(item)));
    } finally {
      search.close();
    }
  });
}

/** Calls `observe` with each item, and awaits the result, before passing the item on. */
export function tap<Source extends SourceEntry>(
  scanner: Scanner<Source>,
  observe: (item: Source | ScanError) => unknown,
): Scanner<Source> {
  callable('the observer', observe);
  return withSources([scanner], ([source]) =>
    flatMap(source, async (item) => {
      await observe(item);
      return [item];
    }),
  );
}

type SourceOf<Given> =
  Given extends AsyncIterable<infer Value> ? Exclude<Value, ScanError> & SourceEntry : never;

/**
 * Runs the scanners concurrently, and yields items as they arrive. Each scanner's items stay in
 * order.
 */
export function merge<Given extends Scanner<SourceEntry>[]>(
  ...scanners: Given
): Scanner<SourceOf<Given[number]>> {
  return withSources(scanners, interleave) as Scanner<SourceOf<Given[number]>>;
}

async function* interleave<Value>(sources: AsyncIterator<Value>[]): AsyncGenerator<Value, void> {
  // Promise.race is avoided, because each race would add another callback to the pending promise of
  // a slow source, and those callbacks would pile up.
  const arrived: [AsyncIterator<Value>, Promise<IteratorResult<Value>>][] = [];
  let wake: (() => void) | undefined;
  const pull = (source: AsyncIterator<Value>): void => {
    const pending = Promise.resolve(source.next());
    const arrive = (): void => {
      arrived.push([source, pending]);
      wake?.();
    };
    pending.then(arrive, arrive);
  };

  for (const source of sources) pull(source);
  for (let running = sources.length; running > 0; ) {
    if (arrived.length === 0) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    for (const [source, pending] of arrived.splice(0)) {
      const result = await pending;
      if (result.done) {
        running--;
      } else {
        yield result.value;
        pull(source);
      }
    }
  }
}
