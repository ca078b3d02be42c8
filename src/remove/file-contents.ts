// Reads and compares whole files by their real paths. proof.ts uses these functions to check that
// the copy that stays is intact. mover.ts uses them to move files across devices.
import { type BigIntStats, constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { errnoError, isShortage } from '../system/errors';
import { asBuffer, type ByteString } from '../system/text';

const CHUNK_SIZE = 1 << 20;
/** Without O_NONBLOCK, opening a pipe that has replaced the file would wait for a writer. */
const TO_READ =
  constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK | constants.O_NOCTTY;

export async function withOpen<Result>(
  path: ByteString,
  flags: number | string,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const file = await open(asBuffer(path), flags, 0o600);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Opens a regular file for the duration of `use`. Any other type of entry causes an error. */
export function withRegularFile<Result>(
  path: ByteString,
  use: (file: FileHandle, stats: BigIntStats) => Promise<Result>,
): Promise<Result> {
  return withOpen(path, TO_READ, async (file) => {
    const stats = await file.stat({ bigint: true });
    if (!stats.isFile()) throw errnoError('ESTALE');
    return use(file, stats);
  });
}

/**
 * Yields a file in chunks of equal size, ending with a shorter or empty chunk. Each chunk is
 * overwritten by the next.
 */
export async function* chunksOf(file: FileHandle, size: bigint): AsyncGenerator<Buffer, void> {
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK_SIZE, Number(size) + 1));
  for (let position = 0, filled = buffer.length; filled === buffer.length; position += filled) {
    filled = 0;
    for (let bytesRead = -1; bytesRead !== 0 && filled < buffer.length; filled += bytesRead)
      ({ bytesRead } = await file.read(buffer, filled, buffer.length - filled, position + filled));
    yield buffer.subarray(0, filled);
  }
}

function falseUnlessShortage(error: NodeJS.ErrnoException): boolean {
  if (isShortage(error.code)) throw error;
  return false;
}

/**
 * Whether two files have the same bytes. Also returns false if either file cannot be read, or once
 * `mustStop` is true.
 */
export function haveSameBytes(
  a: ByteString,
  b: ByteString,
  mustStop: () => boolean,
): Promise<boolean> {
  return withRegularFile(a, (first, { size }) =>
    withRegularFile(b, async (second) => {
      const others = chunksOf(second, size);
      for await (const chunk of chunksOf(first, size)) {
        const { value } = await others.next();
        if (!value?.equals(chunk) || mustStop()) return false;
      }
      return true;
    }),
  ).catch(falseUnlessShortage);
}

export function isReadable(path: ByteString): Promise<boolean> {
  return withRegularFile(path, async (file, { size }) => {
    const { bytesRead } = await file.read(Buffer.alloc(1), 0, 1, 0);
    return bytesRead > 0 || size === 0n;
  }).catch(falseUnlessShortage);
}
