// rclone can answer both a read and a lookup from its cache, so a file on such a mount may seem to survive
// the experiment. A new directory does reach the server. So an empty one is made on the mount, and is
// looked for where the other file is.
import { lstat, mkdir, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { storageOf } from '../system/file-systems';
import type { MountTable } from '../system/mount-table';
import { asBuffer, type ByteString, folded } from '../system/text';
import { temporaryName } from './temporary-names';

const INNER = 'inner';

/** Makes a directory for the duration of `use`. If the directory cannot be made, the doubt stays. */
async function withDirectory(path: ByteString, use: () => Promise<boolean>): Promise<boolean> {
  try {
    await mkdir(asBuffer(path));
  } catch {
    return true;
  }
  try {
    return await use();
  } finally {
    await rmdir(asBuffer(path)).catch(() => {});
  }
}

function mayExist(path: ByteString): Promise<boolean> {
  return lstat(asBuffer(path)).then(
    () => true,
    ({ code }) => code !== 'ENOENT',
  );
}

/** A server on the other side may have a cache too. It has none for a directory that it has just made itself. */
function mayBeOneDirectory(cached: ByteString, other: ByteString): Promise<boolean> {
  const name = temporaryName('', 'probe');
  return withDirectory(join(cached, name), () =>
    storageOf(asBuffer(other)) !== 'server'
      ? mayExist(join(other, name))
      : withDirectory(join(cached, name, INNER), () =>
          withDirectory(join(other, name), () => mayExist(join(other, name, INNER))),
        ),
  );
}

export class CachedViews {
  /** By pair of directories, so that each pair is probed once. */
  private readonly answers = new Map<string, Promise<boolean>>();

  constructor(private readonly mounts: MountTable) {}

  /** Whether `witness` may be a cached view of `path`. Both paths are real. */
  async mayShow(witness: ByteString, path: ByteString): Promise<boolean> {
    const { mounts, answers } = this;
    const [cached, other] = [mounts.mountOf(witness), mounts.mountOf(path)];
    // One mount keeps its own cache right, and the mount table tells what a mount of a local folder shows.
    if (
      cached?.type !== 'fuse.rclone' ||
      cached.device === other?.device ||
      mounts.realSources(cached).length > 0
    )
      return false;

    // A view keeps the names below its mount point.
    let [inCache, elsewhere] = [witness, path];
    while (inCache !== cached.point && elsewhere !== other?.point) {
      if (folded(basename(inCache)) !== folded(basename(elsewhere))) return false;
      [inCache, elsewhere] = [dirname(inCache), dirname(elsewhere)];
    }
    const key = `${inCache}\0${elsewhere}`;
    const answer = answers.get(key) ?? mayBeOneDirectory(inCache, elsewhere);
    answers.set(key, answer);
    return answer;
  }
}
