import { fstatSync } from 'node:fs';
import type tty from 'node:tty';

export const STDOUT = 1;
const LINUX_NULL_DEVICE = 0x103;

export function isTerminal(fd: number): boolean {
  // node:tty takes milliseconds to load, and a pipe, a file or /dev/null can be told without it.
  const stats = fstatSync(fd);
  if (
    !stats.isCharacterDevice() ||
    (process.platform === 'linux' && stats.rdev === LINUX_NULL_DEVICE)
  )
    return false;
  return (require('node:tty') as typeof tty).isatty(fd);
}
