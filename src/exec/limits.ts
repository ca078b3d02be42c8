// How much a command line may hold, and how many commands may run.
import { resourceLimit } from '../system/resources';

const POINTER_SIZE = 8;
/** For an interpreter's own words, and for what a wrapper adds before it runs the real command. */
const HEADROOM = 8 * 1024;
const RESERVED_DESCRIPTORS = 36;
const STANDARD_STREAMS = 3;
const MAX_WINDOWS_COMMAND_LINE = 32_000;

/** Linux allows a quarter of the stack's limit, within these bounds. */
function linuxLimit(): number {
  return Math.min(Math.max((resourceLimit('stack size') ?? 0) / 4, 128 * 1024), 6 * 1024 * 1024);
}

/** Each command takes descriptors, and Node's spawn leaks some whenever it runs out of them. */
export function maxConcurrentCommands(): number {
  const descriptors = resourceLimit('open files') ?? Number.POSITIVE_INFINITY;
  return Math.max(1, Math.floor((descriptors - RESERVED_DESCRIPTORS) / 3));
}

/** Bun's spawn first copies descriptors to numbers above the highest, which the limit must allow. */
export function passableBySpawn(inherited: readonly number[]): readonly number[] {
  if (!process.versions.bun) return inherited;
  const limit = resourceLimit('open files') ?? Number.POSITIVE_INFINITY;
  return inherited.filter((fd) => fd + inherited.length + STANDARD_STREAMS < limit);
}

/** The bytes that a word takes in argv. It is an upper bound: an invalid byte counts as three. */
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
