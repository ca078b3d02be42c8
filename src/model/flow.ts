import type { Block } from './block';
import type { ScanError } from './errors';

/**
 * Consecutive results from one `Block` (a list of directory entries read together). The results are
 * the entries whose indexes are `selection.slice(start, end)`.
 */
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
 * The stream of batches and errors between the stages of a search. A promise in the stream means
 * "wait until this settles", and each stage passes promises on unchanged. So one plain generator
 * serves both blocking and asynchronous callers, and a result that is ready is never awaited.
 */
export type Flow = Generator<Batch | ScanError | Promise<unknown>, void, void>;
