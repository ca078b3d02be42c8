// The limits on the length of a command line, and on the number of commands that run at once.
import { resourceLimit } from '../system/resources';

const POINTER_SIZE = 8;
/**
 * Bytes of the command line that are left free, because an interpreter or a wrapper program may add
 * arguments of its own.
 */
const HEADROOM = 8 * 1024;
const RESERVED_DESCRIPTORS = 36;
const STANDARD_STREAMS = 3;
const MAX_WINDOWS_COMMAND_LINE = 32_000;

/**
 * The space that Linux allows for a command's arguments and environment: a quarter of the stack
 * limit, within fixed bounds.
 */
function linuxLimit(): number {
  return Math.min(Math.max((resourceLimit('stack size') ?? 0) / 4, 128 * 1024), 6 * 1024 * 1024);
}

/**
 * How many commands can run at once within the limit on open files. That limit must never be
 * reached, because Node's spawn leaks descriptors when it fails with too many files open.
 */
export function maxConcurrentCommands(): number {
  const descriptors = resourceLimit('open files') ?? Number.POSITIVE_INFINITY;
  return Math.max(1, Math.floor((descriptors - RESERVED_DESCRIPTORS) / 3));
}

/**
 * Returns the inherited descriptors that spawn can pass on. Bun's spawn first copies each
 * descriptor to a higher number, which must be within the limit on open files.
 */
export function passableBySpawn(inherited: readonly number[]): readonly number[] {
  if (!process.versions.bun) return inherited;
  const limit = resourceLimit('open files') ?? Number.POSITIVE_INFINITY;
  return inherited.filter((fd) => fd + inherited.length + STANDARD_STREAMS < limit);
}

/**
 * An upper bound on the bytes that an argument takes in argv. Each invalid UTF-8 byte in the
 * argument is counted as three bytes.
 */
export function argumentSize(word: string): number {
  return Buffer.byteLength(word) + 1 + POINTER_SIZE;
}

/** The bytes left for more arguments, after these words and the environment. */
export function spaceForArguments(words: readonly string[]): number {
  const environment = Object.entries(process.env).map((pair) => pair.join('='));
  const total = (all: readonly string[]): number =>
    all.reduce((sum, word) => sum + argumentSize(word), 0);
  if (process.platform === 'win32') return MAX_WINDOWS_COMMAND_LINE - total(words);
  const limit = process.platform === 'linux' ? linuxLimit() : 256 * 1024;
  return limit - HEADROOM - total(environment) - total(words);
}
