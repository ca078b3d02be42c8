import { writeSync } from 'node:fs';
import { encode } from '../core/text';

const LONGEST_PAUSE_MS = 20;

/** A write that failed, such as to a full disk or to a pipe whose reader has left. */
export class OutputError extends Error {
  constructor(override readonly cause: NodeJS.ErrnoException) {
    super(cause.message);
  }
}

/** Returns when every byte is written. Blocking here is what holds the scan back for a slow reader. */
export function writeAll(fd: number, bytes: Buffer, length: number = bytes.length): void {
  let pause = 0.1;
  for (let written = 0; written < length; ) {
    try {
      written += writeSync(fd, bytes, written, length - written);
      pause = 0.1;
    } catch (thrown) {
      const error = thrown as NodeJS.ErrnoException;
      if (error.code !== 'EAGAIN') throw new OutputError(error);
      // Another process has left the descriptor non-blocking, and Node has no poll to wait in.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
      pause = Math.min(pause * 2, LONGEST_PAUSE_MS);
    }
  }
}

export function writeText(fd: number, text: string): void {
  writeAll(fd, encode(text));
}
