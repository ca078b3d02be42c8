// What the command's standard streams are connected to.
import { fstatSync } from 'node:fs';
import type tty from 'node:tty';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
const LINUX_NULL_DEVICE = 0x103;

export const WHEN = ['auto', 'always', 'never'] as const;
export type When = (typeof WHEN)[number];

export function isTerminal(fd: number): boolean {
  // Rule out a pipe, a file or /dev/null with a stat first, because node:tty takes milliseconds to
  // load.
  if (process.platform !== 'win32') {
    const stats = fstatSync(fd);
    if (
      !stats.isCharacterDevice() ||
      (process.platform === 'linux' && stats.rdev === LINUX_NULL_DEVICE)
    )
      return false;
  }
  return (require('node:tty') as typeof tty).isatty(fd);
}

export function isPipe(fd: number): boolean {
  // On Windows, a stat of a standard stream may fail.
  if (process.platform === 'win32') return !isTerminal(fd);
  const stats = fstatSync(fd);
  return stats.isFIFO() || stats.isSocket();
}

export function usesEscapes(when: When, fd: number): boolean {
  return when === 'auto' ? isTerminal(fd) && process.env.TERM !== 'dumb' : when === 'always';
}

/**
 * Whether to colour a stream. FORCE_COLOR does not turn colour on for output that another program
 * parses, because the variable is often set for a whole CI job.
 */
export function usesColor(when: When, fd: number, isForProgram = false): boolean {
  if (when !== 'auto') return when === 'always';
  const { FORCE_COLOR, NO_COLOR } = process.env;
  if (FORCE_COLOR === '0' || FORCE_COLOR === 'false') return false;
  if (FORCE_COLOR && !isForProgram) return true;
  return !NO_COLOR && usesEscapes('auto', fd);
}

export function usesUnicode(): boolean {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return process.platform === 'win32' || /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '');
}
