// Implements --exec-dir, which runs a command in the match's directory. That directory may hold
// untrusted files, so programs are never looked up there.
import { delimiter, isAbsolute, sep } from 'node:path';
import type { Block } from '../model/block';
import { setVariable } from '../system/environment';
import { asOptionError } from '../system/errors';
import { absolutePath, realDirectory } from '../system/paths';
import { fromByteString, hasInvalidBytes, toByteString } from '../system/text';
import { dirname } from '../system/text-paths';
import type { Command } from './launcher';

export type Placer = (words: readonly string[], block: Block, index: number) => Command;

/**
 * Returns a function that makes a command run in the directory of the matched file. Also makes the
 * entries of PATH absolute, so that neither tsfind nor a program such as `env` looks for programs
 * in that directory.
 */
export function inMatchDirectory(): Placer {
  const start = asOptionError(() => realDirectory(''));
  const fromStart = (path: string): string =>
    isAbsolute(path) ? path : fromByteString(absolutePath(start, toByteString(path || '.')));

  const folders = process.env.PATH?.split(delimiter);
  if (sep === '/' && folders && !folders.every(isAbsolute)) {
    const canBeWritten = (folder: string): boolean =>
      !folder.includes(delimiter) && !hasInvalidBytes(folder);
    // Fall back to /dev/null, because an empty PATH would mean the working directory.
    setVariable('PATH', folders.map(fromStart).filter(canBeWritten).join(delimiter) || '/dev/null');
  }

  return ([program, ...rest], block, index) => ({
    words: [program.includes('/') || program.includes(sep) ? fromStart(program) : program, ...rest],
    directory: dirname(block.path(index)),
  });
}
