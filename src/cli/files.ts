// What the command does with files and directories that its flags name.
import { closeSync, constants, openSync } from 'node:fs';
import { OptionError, refusingFailure } from '../core/errors';
import { readToEnd, readWholeFile } from '../core/read-file';
import { MAX_FILE_SIZE } from '../core/request';
import { encode, hasStrayBytes } from '../core/text';

const STDIN = 0;
const LARGEST_LIST = 256 << 20;

/** `-` is the standard input. */
export function readRootList(name: string): Buffer {
  const fd = name === '-' ? STDIN : refusingFailure(() => openSync(encode(name), 'r'));
  const contents = readToEnd(fd, LARGEST_LIST);
  if (fd !== STDIN) closeSync(fd);
  if (contents.length > LARGEST_LIST)
    throw new OptionError(`larger than the limit of ${LARGEST_LIST >> 20} MiB`);
  return contents;
}

export function readIgnoreFile(name: string): Buffer {
  return name === '-'
    ? readToEnd(STDIN, MAX_FILE_SIZE)
    : readWholeFile(encode(name), MAX_FILE_SIZE);
}

export function changeDirectory(path: string): void {
  refusingFailure(() => {
    if (!hasStrayBytes(path)) {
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
