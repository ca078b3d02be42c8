// Detects that a file on an rclone mount is a cached view of another file. rclone can answer both a
// read and a lookup from its cache, so the view may seem to survive when the other file is renamed.
// Creating a directory does reach the server, so this code creates an empty directory on the mount
// and looks for that directory beside the other file.
import { lstat, mkdir, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { storageOf } from '../system/file-systems';
import type { MountTable } from '../system/mount-table';
import { asBuffer, type ByteString, folded } from '../system/text';
import { temporaryName } from './temporary-names';

const INNER = 'inner';

/**
 * Creates a directory for the duration of `use`. If creating it fails, returns true, which means
 * "may be the same".
 */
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

/**
 * Whether two paths may be the same directory. If `other` is on a server too, its mount may also
 * have a cache, so the test looks inside a directory that was just created through that mount.
 */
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
  /** The result of the probe for each pair of directories, so that each pair is probed once. */
  private readonly answers = new Map<string, Promise<boolean>>();

  constructor(private readonly mounts: MountTable) {}

  /** Whether `witness` may be a cached view of the file at `path`. Both must be real paths. */
  async mayShow(witness: ByteString, path: ByteString): Promise<boolean> {
    const { mounts, answers } = this;
    const [cached, other] = [mounts.mountOf(witness), mounts.mountOf(path)];
    // No probe is needed within one mount, whose cache is consistent, nor for a mount of a local
    // folder, which the mount table explains.
    if (
      cached?.type !== 'fuse.rclone' ||
      cached.device === other?.device ||
      mounts.realSources(cached).length > 0
    )
      return false;

    // A view shows a file under the same names below its mount point, so compare the names from the
    // end.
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
