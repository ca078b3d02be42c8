// The output buffer, and the `Consumer` interface that printers and actions implement.

import type { Block } from '../model/block';
import type { Batch } from '../model/flow';
import type { Needs } from '../model/needs';
import { encode, hasInvalidBytes } from '../system/text';

/** The capacity of a pipe on Linux. A larger write would block until the reader catches up. */
const CAPACITY = 64 * 1024;
const MAX_UTF8_PER_UNIT = 3;

/**
 * A buffer that collects output and passes it to `sink`. The fastest printers write into `view`
 * directly.
 */
export class Output {
  length = 0;
  bytes: Buffer;
  view: DataView;

  constructor(
    private readonly sink: (bytes: Buffer, length: number) => void,
    capacity = CAPACITY,
  ) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  /**
   * Makes room for `size` more bytes. This may flush the buffer, and may replace `bytes` and
   * `view`.
   */
  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    this.flush();
    if (size <= this.bytes.length) return;
    this.bytes = Buffer.allocUnsafeSlow(size * 2);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Writes decoded text, restoring any bytes that were not UTF-8. */
  write(text: string): void {
    this.reserve(text.length * MAX_UTF8_PER_UNIT);
    this.length += hasInvalidBytes(text)
      ? encode(text).copy(this.bytes, this.length)
      : this.bytes.write(text, this.length);
  }

  flush(): void {
    const { length } = this;
    this.length = 0;
    if (length > 0) this.sink(this.bytes, length);
  }
}

/** The final receiver of the search's results: either a printer, or an action such as removal. */
export interface Consumer {
  readonly needs?: Needs | undefined;
  take(batch: Batch): void | Promise<void>;
  /** Called after the last batch. `isComplete` is false if the search stopped at an error. */
  finish?(isComplete: boolean): void | Promise<void>;

  // The remaining members are for consumers that act on the results, such as by removing them.
  /** Resolves when all work in progress is done. */
  idle?(): Promise<void>;
  readonly failures?: number;
  /** True once the user has answered "quit" to a question, which ends the search. */
  readonly hasQuit?: boolean;
  /** Counts of the work done so far, for the spinner and --stats. */
  readonly counts?: Readonly<Record<string, number>>;
  /** Describes the work done, for the message at the end of a run on a terminal. */
  describeWork?(): string | undefined;
}

export type Formatter = (block: Block, index: number) => string;

export function recordPrinter(output: Output, terminator: string, format: Formatter): Consumer {
  return {
    take({ block, selection, start, end }: Batch): void {
      for (let position = start; position < end; position++)
        output.write(format(block, selection[position]) + terminator);
    },
  };
}

export function countPrinter(output: Output, terminator: string): Consumer {
  let count = 0;
  return {
    take({ size }: Batch): void {
      count += size;
    },
    finish: (isComplete) => (isComplete ? output.write(count + terminator) : undefined),
  };
}
