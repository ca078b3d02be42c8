// Detects whether a path on an rclone mount and a path outside the mount lead to the same file.
// proof.ts tests this by renaming the outside file, but rclone's cache can hide the rename. A mkdir
// on the mount does reach the server. So this code creates an empty directory on the mount, and
// checks whether that directory also appears outside the mount.
import { lstat, mkdir, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { storageOf } from '../system/file-systems';
import type { MountTable } from '../system/mount-table';
import { asBuffer, type ByteString, folded } from '../system/text';
import { temporaryName } from './temporary-names';

const INNER = 'inner';

/**
 * Creates a directory, returns the answer of `use`, and removes the directory. If the directory
 * cannot be created, returns true, the cautious answer: the paths under test may be the same.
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
 * Whether two paths may be the same directory. The test creates a directory X under `cached`, and
 * looks for X under `other`. If `other` is on a server too, its cache could hide X. In that case
 * the test creates X/Y under `cached`, creates X under `other`, and looks for X/Y under `other`.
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
  /**
   * The answer of `mayBeOneDirectory` for each pair of directories, so that each pair is tested
   * only once.
   */
  private readonly answers = new Map<string, Promise<boolean>>();

  constructor(private readonly mounts: MountTable) {}

  /**
   * Whether `witness` is on an rclone mount and may be the same file as `path`. `witness` is a file
   * that must survive: the original of a duplicate, or a file under --keep. Both arguments must be
   * real paths.
   */
  async mayShow(witness: ByteString, path: ByteString): Promise<boolean> {
    const { mounts, answers } = this;
    const [cached, other] = [mounts.mountOf(witness), mounts.mountOf(path)];
    // Two files on the same mount need no test, because a mount's cache is consistent with itself.
    // An rclone mount of a local folder needs no test either, because the mount table names that
    // folder.
    if (
      cached?.type !== 'fuse.rclone' ||
      cached.device === other?.device ||
      mounts.realSources(cached).length > 0
    )
      return false;

    // Compare the two paths name by name, from the end. For example, `a/b.txt` on the rclone mount
    // can be the same file as `path` only if `path` ends with `a/b.txt`.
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
