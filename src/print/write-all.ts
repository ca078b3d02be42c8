import { writeSync } from 'node:fs';
import { encode } from '../core/text';

const LONGEST_PAUSE_MS = 20;

/** A write that failed, such as to a full disk or to a pipe whose reader has left. */
export class OutputError extends Error {
  constructor(override readonly cause: NodeJS.ErrnoException) {
    super(cause.message);
  }
}

/** Another process may have left a descriptor non-blocking, and Node has no poll to wait in. */
export function whenReady(transfer: () => number): number {
  for (let pause = 0.1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** Returns when every byte is written. Blocking here is what holds the scan back for a slow reader. */
export function writeAll(fd: number, bytes: Buffer, length: number = bytes.length): void {
  try {
    for (let written = 0; written < length; )
      written += whenReady(() => writeSync(fd, bytes, written, length - written));
  } catch (error) {
    throw new OutputError(error as NodeJS.ErrnoException);
  }
}

export function writeText(fd: number, text: string): void {
  writeAll(fd, encode(text));
}
