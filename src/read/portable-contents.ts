// Reads regular files with node:fs, as src/native/contents.c does.

import { type BigIntStats, closeSync, constants, fstatSync } from 'node:fs';
import type { Range } from '../model/request';
import { errnoError } from '../system/errors';
import type { Pausing } from '../system/event-loop';
import type { ByteString } from '../system/text';
import { MAX_FILE_SIZE } from '../system/user-files';
import type { FileSystem } from './portable-calls';

/** The value of O_PATH on Linux for x86-64 and arm64. Node has no constant for this flag. */
const O_PATH = 0o10000000;
/**
 * Whether O_PATH can be used. An O_PATH descriptor must be reopened through /proc, which Deno
 * allows only with all permissions granted, so Deno is excluded.
 */
const HAS_O_PATH =
  process.platform === 'linux' &&
  ['x64', 'arm64'].includes(process.arch) &&
  !('Deno' in globalThis);

function checkRegular(stats: BigIntStats): void {
  if (!stats.isFile()) throw errnoError(stats.isDirectory() ? 'EISDIR' : 'EINVAL');
}

/**
 * Opens a file, and fails unless it is a regular file. The fstat and the close are synchronous:
 * after a successful open they are unlikely to hang, and using a thread would cost more.
 */
function* openRegular(
  fs: FileSystem,
  path: ByteString,
  flags: number,
  follow: boolean,
): Pausing<never, number> {
  const fd = yield* fs.open(path, flags | (follow ? 0 : constants.O_NOFOLLOW));
  try {
    checkRegular(fstatSync(fd, { bigint: true }));
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

function openAndCheck(fs: FileSystem, path: ByteString, follow: boolean): Pausing<never, number> {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  return openRegular(fs, path, constants.O_NONBLOCK | constants.O_NOCTTY, follow);
}

/**
 * Guesses whether a file is stored only in iCloud: such a file has a size but no disk blocks. Node
 * does not expose the SF_DATALESS flag, which would say for certain.
 */
function seemsDataless({ size, blocks }: BigIntStats): boolean {
  return process.platform === 'darwin' && size > 0n && blocks === 0n;
}

/**
 * Opens a regular file without ever opening a pipe or a device. See `file_open_regular` in
 * src/native/unix/files.c.
 */
function* checkAndOpen(
  fs: FileSystem,
  path: ByteString,
  { follow, mayDownload }: Range,
): Pausing<never, number> {
  if (!HAS_O_PATH || fs.isIntercepted) {
    const stats = yield* fs.stat(path, follow);
    checkRegular(stats);
    if (seemsDataless(stats) && !mayDownload) throw errnoError('EDEADLK');
    return yield* openAndCheck(fs, path, follow);
  }
  const held = yield* openRegular(fs, path, O_PATH, follow);
  try {
    return yield* fs.open(`/proc/self/fd/${held}`, constants.O_RDONLY);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    // ENOENT means that /proc is not mounted, so fall back to opening the file by its own path.
    return yield* openAndCheck(fs, path, follow);
  } finally {
    closeSync(held);
  }
}

/** Reads until the buffer is full or the file ends, and returns the filled part of the buffer. */
function* fill(fs: FileSystem, fd: number, buffer: Buffer, offset: number): Pausing<never, Buffer> {
  let filled = 0;
  for (let size = -1; filled < buffer.length && size !== 0; filled += size)
    size = yield* fs.read(fd, buffer.subarray(filled), offset + filled);
  return buffer.subarray(0, filled);
}

export function* readWhole(
  fs: FileSystem,
  path: ByteString,
  follow: boolean,
): Pausing<never, ByteString> {
  const fd = yield* openAndCheck(fs, path, follow);
  try {
    const buffer = Buffer.allocUnsafe(16 * 1024);
    for (let text = ''; ; ) {
      const chunk = yield* fill(fs, fd, buffer, text.length);
      text += chunk.toString('latin1');
      if (text.length > MAX_FILE_SIZE) throw errnoError('EFBIG');
      if (chunk.length < buffer.length) return text;
    }
  } finally {
    closeSync(fd);
  }
}

/** Reads a range of a regular file. Returns the bytes, and the file's stats from after the read. */
export function* readRange(
  fs: FileSystem,
  path: ByteString,
  range: Range,
  buffer: Buffer = Buffer.allocUnsafe(range.length),
): Pausing<never, { bytes: Buffer; stats: BigIntStats }> {
  const { offset, length } = range;
  const fd = yield* checkAndOpen(fs, path, range);
  try {
    const start = offset < 0 ? Math.max(0, fstatSync(fd).size + offset) : offset;
    const bytes = yield* fill(fs, fd, buffer.subarray(0, length), start);
    return { bytes, stats: fstatSync(fd, { bigint: true }) };
  } finally {
    closeSync(fd);
  }
}
