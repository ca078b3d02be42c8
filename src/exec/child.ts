// The one interface behind which the two ways to start a command hide.
import type { Readable } from 'node:stream';

export interface Streams {
  readonly sharesInput: boolean;
  /** If not, stdout and stderr are captured. */
  readonly sharesOutput: boolean;
}

export type OutputFd = 1 | 2;

export interface Capture {
  /** Takes output that has been read already. */
  write(fd: OutputFd, chunk: Buffer): void;
  /** Takes the rest of it, as fast as there is room. */
  drain(fd: OutputFd, stream: Readable): Promise<void>;
}

export interface Child {
  readonly pid: number;
  /** Its exit code, or the name of the signal that ended it, once all its output has been taken. */
  readonly ended: Promise<number | string>;
  /** False from the moment when its pid may be another's. */
  isRunning(): boolean;
}

/** Takes words as decoded text. If the command cannot start, it fails with an error that has a `code`. */
export type Launcher = (
  words: readonly string[],
  streams: Streams,
  capture: Capture,
) => Child | Promise<Child>;
