// Reads a file that the user names, which may be a pipe or have no end.
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { whenReady } from './descriptors';
import { OptionError, refusingFailure } from './errors';

/** Stops soon after `limit` bytes, which the caller can tell from the length. */
export function readToEnd(fd: number, limit: number): Buffer {
  const pieces: Buffer[] = [];
  const room = Buffer.allocUnsafe(64 * 1024);
  for (let total = 0, size = 1; size > 0 && total <= limit; total += size) {
    size = refusingFailure(() => whenReady(() => readSync(fd, room)));
    pieces.push(Buffer.from(room.subarray(0, size)));
  }
  return Buffer.concat(pieces);
}

/** The same, without waiting for ever at a named pipe that nobody writes to. */
export function readWholeFile(path: Buffer, limit: number): Buffer {
  const fd = refusingFailure(() => openSync(path, constants.O_NONBLOCK));
  try {
    const contents = readToEnd(fd, limit);
    const isNamedPipe = fstatSync(fd).isFIFO() && !/^\/(?:dev|proc)\//.test(path.toString());
    if (contents.length === 0 && isNamedPipe)
      throw new OptionError('a pipe that nothing writes to');
    return contents;
  } finally {
    closeSync(fd);
  }
}
