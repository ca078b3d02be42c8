// Reads and writes on descriptors that may be non-blocking.
import { write, writeSync } from 'node:fs';
import { describeErrno } from './errors';
import { encode } from './text';

const MAX_PAUSE_MS = 20;

/** Retries a read or write on a non-blocking descriptor until it succeeds. Node has no poll. */
export function whenReady(transfer: () => number): number {
  for (let pause = 0.1; ; pause = Math.min(pause * 2, MAX_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** A write that failed, such as to a full disk or to a pipe whose reader has left. */
export class OutputError extends Error {
  constructor(override readonly cause: NodeJS.ErrnoException) {
    super(
      `cannot write the output: ${cause.errno ? describeErrno(cause.errno).reason : cause.message}`,
    );
  }

  get readerHasLeft(): boolean {
    return this.cause.code === 'EPIPE' || this.cause.code === 'EOF';
  }
}

/**
 * Writes all the bytes before returning. Blocking here slows the scan down to the speed of the
 * program that reads the output.
 */
export function writeAll(fd: number, bytes: Buffer, length: number = bytes.length): void {
  if (process.platform === 'win32') {
    // A Windows console expects its own code page, not UTF-8. Node's stdout and stderr streams
    // convert text for the console, but `writeSync` does not.
    const stream = fd === 1 ? process.stdout : process.stderr;
    if (stream.isTTY) return void stream.write(bytes.toString('utf8', 0, length));
  }
  try {
    for (let written = 0; written < length; )
      written += whenReady(() => writeSync(fd, bytes, written, length - written));
  } catch (error) {
    throw new OutputError(error as NodeJS.ErrnoException);
  }
}

/** Like `writeAll`, but leaves the event loop free to handle signals and commands that exit. */
export function writeAllAsync(fd: number, bytes: Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    const writeFrom = (start: number): void =>
      write(fd, bytes, start, (error, written) => {
        if (error?.code === 'EAGAIN') setTimeout(writeFrom, 1, start);
        else if (error) reject(new OutputError(error));
        else if (start + written < bytes.length) writeFrom(start + written);
        else resolve();
      });
    writeFrom(0);
  });
}

export function writeText(fd: number, text: string): void {
  writeAll(fd, encode(text));
}
