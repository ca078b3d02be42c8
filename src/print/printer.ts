import type { Batch } from '../core/flow';
import { printable } from '../core/printable';
import type { Output } from './output';

export interface Printer {
  print(batch: Batch): void;
  /** Called once, after the last batch. */
  finish?(): void;
}

/** Paths for a person to read, in which no name can steer the terminal. */
export function terminalPrinter(output: Output, terminator: string): Printer {
  return {
    print(batch: Batch): void {
      for (const index of batch.indexes())
        output.write(printable(batch.listing.path(index)) + terminator);
    },
  };
}

export function countPrinter(output: Output, terminator: string): Printer {
  let count = 0;
  return {
    print({ size }: Batch): void {
      count += size;
    },
    finish(): void {
      output.write(count + terminator);
    },
  };
}
