import type { Block } from '../core/block';
import type { Batch } from '../core/flow';
import type { Output } from './output';

/** The end of the command's pipeline: a printer, or a runner of commands. */
export interface Consumer {
  take(batch: Batch): void | Promise<void>;
  /** Called after the last batch. A search that stopped at an error is not whole. */
  finish?(isWhole: boolean): void | Promise<void>;

  // For one that works in the background.
  /** Waits until all that it has begun is done. */
  settle?(): Promise<void>;
  /** Ends all that it has begun. */
  abandon?(): Promise<void>;
  readonly failures?: number;
}

export type Describe = (block: Block, index: number) => string;

export function recordPrinter(output: Output, terminator: string, describe: Describe): Consumer {
  return {
    take({ block, selection, start, end }: Batch): void {
      for (let position = start; position < end; position++)
        output.write(describe(block, selection[position]) + terminator);
    },
  };
}

export function countPrinter(output: Output, terminator: string): Consumer {
  let count = 0;
  return {
    take({ size }: Batch): void {
      count += size;
    },
    finish: (isWhole) => (isWhole ? output.write(count + terminator) : undefined),
  };
}
