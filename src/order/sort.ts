// The sorts that must see all results before yielding any, and the limit on the number of results.
import type { Block } from '../model/block';
import { sizes } from '../model/columns';
import { ALL_TYPES, TypeCode, type TypeSet } from '../model/entry';
import { Batch, type Flow } from '../model/flow';
import { Field, type FieldSet, fieldSet, fieldsOfTime, type TimeField } from '../model/metadata';
import { extractEntry } from '../model/packing';

export const SORTS = ['path', 'natural', 'name', 'size', 'time', 'depth'] as const;
export type Sort = (typeof SORTS)[number];

/**
 * When only the first N results are wanted, the sorter lets at least this many extra results pile
 * up before it sorts and drops the extras. That costs less than maintaining a heap.
 */
const MIN_SURPLUS = 256;
/**
 * If the limit on results is at most this number, the sorter copies each result that it keeps, so
 * that the block of entries containing the result can be freed. With a higher limit, the copies
 * would take more memory than the blocks.
 */
const MAX_COPIES = 10_000;

/**
 * A sort key. Results are compared by `major`, and ties are broken by `minor`.
 * @internal
 */
export interface SortKey {
  major(block: Block, index: number): number | string;
  minor?(block: Block, index: number): number;
  /** `fields` lists the stat fields that the key needs. `types` lists the entry types to stat. */
  readonly fields?: FieldSet;
  readonly types?: TypeSet;
}

function valueOr(missing: number, field: number): (block: Block, index: number) => number {
  return ({ metadata }, index) => {
    const value = metadata?.has(index) ? metadata.get(index, field) : Number.NaN;
    return Number.isNaN(value) ? missing : value;
  };
}

/**
 * Returns the key for a sort over all results, or undefined for a sort that keeps tree order.
 * @internal
 */
export function sortKey(
  sort: Sort | undefined,
  timeField: TimeField = 'modified',
): SortKey | undefined {
  switch (sort) {
    case 'name':
      return { major: (block, index) => block.rawName(index) };
    case 'depth':
      return { major: (block, index) => block.depth(index) };
    case 'size': {
      const size = valueOr(0, Field.size);
      return {
        major: (block, index) =>
          sizes.get(block, index) ?? (block.type(index) === TypeCode.file ? size(block, index) : 0),
        fields: fieldSet(Field.size),
        types: 1 << TypeCode.file,
      };
    }
    case 'time':
      return {
        major: valueOr(Number.NEGATIVE_INFINITY, Field[timeField]),
        minor: valueOr(0, Field[timeField] + 1),
        fields: fieldsOfTime(timeField),
        types: ALL_TYPES,
      };
    default:
      return undefined;
  }
}

interface Result {
  block: Block;
  index: number;
  readonly major: number | string;
  readonly minor: number;
  readonly arrival: number;
}

/**
 * A stable sort of all results. If only the first `limit` results are wanted, the sorter drops the
 * others as it goes, so its memory use is bounded.
 * @internal
 */
export class Sorter {
  private readonly results: Result[] = [];
  private readonly compare: (a: Result, b: Result) => number;
  private arrivals = 0;
  /** The last result that is within the limit. Undefined until there are `limit` results. */
  private cutoff: Result | undefined = undefined;

  constructor(
    private readonly key: SortKey,
    reverse: boolean,
    private readonly limit: number = Number.POSITIVE_INFINITY,
  ) {
    const direction = reverse ? -1 : 1;
    this.compare = (a, b) =>
      direction *
      (a.major === b.major
        ? a.minor - b.minor || a.arrival - b.arrival
        : a.major < b.major
          ? -1
          : 1);
  }

  /** Whether a new result with this sort key would rank among the first `limit` results. */
  hasRoomFor(major: number): boolean {
    if (!this.cutoff && this.results.length >= this.limit) this.trim();
    const candidate = { major, minor: 0, arrival: this.arrivals } as Result;
    return !this.cutoff || this.compare(candidate, this.cutoff) < 0;
  }

  /** Yields the results in sorted order. Errors are passed on at once, and so precede all results. */
  *sort(flow: Flow): Flow {
    for (const item of flow) {
      if (item instanceof Batch) this.add(item);
      else yield item;
    }
    for (const { block, index } of this.results.sort(this.compare).slice(0, this.limit)) {
      yield new Batch(block, [index]);
    }
  }

  private add({ block, selection, start, end }: Batch): void {
    const { key, results, cutoff, limit } = this;
    for (let position = start; position < end; position++) {
      const index = selection[position];
      const major = key.major(block, index);
      const result = {
        block,
        index,
        major,
        minor: key.minor?.(block, index) ?? 0,
        arrival: this.arrivals++,
      };
      if (!cutoff || this.compare(result, cutoff) < 0) results.push(result);
    }
    if (results.length >= limit + Math.max(limit, MIN_SURPLUS)) this.trim();
  }

  private trim(): void {
    const { results, limit } = this;
    results.sort(this.compare).length = limit;
    this.cutoff = results.at(-1);
    if (limit > MAX_COPIES) return;
    for (const result of results) {
      result.block = extractEntry(result.block, result.index);
      result.index = 0;
    }
  }
}

/** Ends the stream of results after `limit` results, so that no later error is reported. */
export function* limited(flow: Flow, limit: number, progress: { hitLimit: boolean }): Flow {
  let wanted = limit;
  if (wanted === 0) return;
  for (const item of flow) {
    if (item instanceof Batch && item.size >= wanted) {
      progress.hitLimit = true;
      yield new Batch(item.block, item.selection, item.start, item.start + wanted);
      return;
    }
    if (item instanceof Batch) wanted -= item.size;
    yield item;
  }
}

/** Holds back all results until the search has ended. Errors are passed on as they come. */
export function* heldToEnd(flow: Flow): Flow {
  const batches: Batch[] = [];
  for (const item of flow) {
    if (item instanceof Batch) batches.push(item);
    else yield item;
  }
  yield* batches;
}
