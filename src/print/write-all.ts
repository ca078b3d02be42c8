import { writeSync } from 'node:fs';
import { whenReady } from '../core/descriptors';
import { encode } from '../core/text';

/** A write that failed, such as to a full disk or to a pipe whose reader has left. */
export class OutputError extends Error {
  constructor(override readonly cause: NodeJS.ErrnoException) {
    super(cause.message);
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
