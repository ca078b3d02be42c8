import type { Block } from '../core/block';
import { Batch, type Flow } from '../core/flow';
import type { SortKey } from './keys';

/** Candidates gather beyond the limit and are then cut back, which costs less than a heap. */
const LEAST_SURPLUS = 256;
/** Past this many, a copy for each result would weigh more than the blocks that they share. */
const MOST_COPIES = 10_000;

interface Result {
  block: Block;
  index: number;
  readonly major: number | string;
  readonly minor: number;
  readonly arrival: number;
}

/** Sorts all results, ties as they came. With a limit it holds little more than that many. */
export class Ranking {
  private readonly results: Result[] = [];
  private readonly compare: (a: Result, b: Result) => number;
  private arrivals = 0;
  /** The last of `limit` results, once there are that many. */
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

  /** Whether a result with this key could still be among the first, if it came now. */
  hasRoomFor(major: number): boolean {
    if (!this.cutoff && this.results.length >= this.limit) this.cutBack();
    const candidate = { major, minor: 0, arrival: this.arrivals } as Result;
    return !this.cutoff || this.compare(candidate, this.cutoff) < 0;
  }

  /** Errors are passed on as they come, and so before all results. */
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
    if (results.length >= limit + Math.max(limit, LEAST_SURPLUS)) this.cutBack();
  }

  private cutBack(): void {
    const { results, limit } = this;
    results.sort(this.compare).length = limit;
    this.cutoff = results.at(-1);
    if (limit > MOST_COPIES) return;
    for (const result of results) {
      result.block = result.block.extract(result.index);
      result.index = 0;
    }
  }
}
