import type { Block } from './block';
import type { ScanError } from './errors';

/** One or more consecutive results from one block: `selection` from `start` up to `end`. */
export class Batch {
  constructor(
    readonly block: Block,
    readonly selection: readonly number[],
    readonly start = 0,
    readonly end: number = selection.length,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  indexes(): readonly number[] {
    const { selection, start, end } = this;
    return end - start === selection.length ? selection : selection.slice(start, end);
  }

  /** Splits the batch into runs whose entries share a directory. */
  byDirectory(): Batch[] {
    const { block, selection, end } = this;
    const runs: Batch[] = [];
    for (let start = this.start, next = start + 1; start < end; next++) {
      if (next < end && block.parentRow(selection[next]) === block.parentRow(selection[start]))
        continue;
      runs.push(new Batch(block, selection, start, next));
      start = next;
    }
    return runs;
  }
}

/**
 * What passes from stage to stage. A promise means "nothing more until this settles", and a stage
 * hands it on as it does an error. So every stage is one plain generator that serves both blocking
 * and asynchronous callers, and nothing is awaited for a result that is already there.
 */
export type Flow = Generator<Batch | ScanError | Promise<unknown>, void, void>;
