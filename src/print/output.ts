// The output buffer, and the interface of whatever consumes results.

import type { Block } from '../model/block';
import type { Batch } from '../model/flow';
import type { Needs } from '../model/needs';
import { encode, hasInvalidBytes } from '../system/text';

/** The capacity of a pipe on Linux. A larger write would block until the reader catches up. */
const CAPACITY = 64 * 1024;
const MAX_UTF8_PER_UNIT = 3;

/** A buffer in front of a sink. Printers on the hot path write into `view` themselves. */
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

  /** Makes room for `size` more bytes. It may flush, and it may replace `bytes` and `view`. */
  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    this.flush();
    if (size <= this.bytes.length) return;
    this.bytes = Buffer.allocUnsafeSlow(size * 2);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Writes decoded text as the bytes that it came from. */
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

/** The end of the command's pipeline: a printer, or an action. */
export interface Consumer {
  readonly needs?: Needs | undefined;
  take(batch: Batch): void | Promise<void>;
  /** Called after the last batch. `isComplete` is false if the search stopped at an error. */
  finish?(isComplete: boolean): void | Promise<void>;

  // The rest is for a consumer that acts on the results.
  /** Resolves when all work in progress is done. */
  idle?(): Promise<void>;
  readonly failures?: number;
  /** Set once the user has asked for no more, which ends the search. */
  readonly hasQuit?: boolean;
  /** What it has done so far, for the spinner and --stats. */
  readonly counts?: Readonly<Record<string, number>>;
  /** What it has done, in words, for the end of a run on a terminal. */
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
