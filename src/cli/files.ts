// What the command does with files and directories that its flags name.
import { closeSync, constants, openSync, readFileSync, readSync } from 'node:fs';
import { causeOf, errnoOf, OptionError } from '../core/errors';
import { encode, wellFormed } from '../core/text';
import { whenReady } from '../print/write-all';

const STDIN = 0;

function orRefusal<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new OptionError(causeOf(errnoOf(error)).reason);
  }
}

function readStandardInput(): Buffer {
  const pieces: Buffer[] = [];
  const room = Buffer.allocUnsafe(64 * 1024);
  for (;;) {
    const size = whenReady(() => readSync(STDIN, room));
    if (size === 0) return Buffer.concat(pieces);
    pieces.push(Buffer.from(room.subarray(0, size)));
  }
}

/** `-` is the standard input. */
export function readNamedFile(name: string): Buffer {
  return orRefusal(() => (name === '-' ? readStandardInput() : readFileSync(encode(name))));
}

export function changeDirectory(path: string): void {
  orRefusal(() => {
    if (path === wellFormed(path)) {
      process.chdir(path);
    } else {
      // Node's chdir takes only text.
      const fd = openSync(encode(path), constants.O_DIRECTORY);
      process.chdir(`/proc/self/fd/${fd}`);
      closeSync(fd);
    }
  });
  delete process.env.PWD; // It would now mislead the commands that are run.
}
