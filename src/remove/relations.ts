// Decides, without changing anything on disk, whether two paths lead to the same file.
import { constants } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { type FileVersions, metadataOf } from '../content/versions';
import type { EntryRef } from '../model/block';
import type { Directory } from '../model/directory';
import { Field } from '../model/metadata';
import type { ResolvedRoots } from '../read/resolved-roots';
import { type Storage, storageOf } from '../system/file-systems';
import type { Mount } from '../system/mount-table';
import { isWithin } from '../system/paths';
import { asBuffer, type ByteString, toByteString } from '../system/text';

/**
 * Whether two paths are the same file. `distinct` and `same` are proven. `linked` means that the
 * mount table suggests that the two files share their data. `unknown` means that proof.ts must
 * rename one file to find out.
 */
export type Relation = 'distinct' | 'same' | 'linked' | 'unknown';

interface Placement {
  readonly storage: Storage;
  readonly mount: Mount | undefined;
  /** All paths at which the directory is mounted, starting with its real path. */
  readonly aliases: readonly ByteString[];
}

/**
 * Matches the types of union file systems. Such a file system merges several directories, and
 * deleting a file through it deletes that name from all of the directories.
 */
const UNION = /^fuse\.(?:mergerfs|unionfs|mhddfs)/;

function timeOf(file: EntryRef, field: number): [seconds: number, nanoseconds: number] {
  return [metadataOf(file).get(file.index, field), metadataOf(file).get(file.index, field + 1)];
}

/**
 * Whether two timestamps are equal, allowing for a server that rounds times by up to two seconds.
 * The unit of rounding is guessed from a timestamp's trailing zeros.
 */
function timesAgree(a: EntryRef, fieldA: number, b: EntryRef, fieldB = fieldA): boolean {
  const [[secondsA, fractionA], [secondsB, fractionB]] = [timeOf(a, fieldA), timeOf(b, fieldB)];
  const unit =
    [2e9, 1e6, 1e3, 100].find((each) => fractionA % each === 0 || fractionB % each === 0) ?? 1;
  return Math.abs((secondsA - secondsB) * 1e9 + fractionA - fractionB) < unit;
}

/**
 * Compares two files' inodes while holding one file open. On FAT a file gets a new inode number
 * when it leaves the kernel's cache, and an open file stays cached.
 */
async function compareWhileOpen(a: ByteString, b: ByteString): Promise<Relation> {
  try {
    const held = await open(asBuffer(a), constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      const [first, second] = [
        await held.stat({ bigint: true }),
        await stat(asBuffer(b), { bigint: true }),
      ];
      return first.dev === second.dev && first.ino === second.ino ? 'same' : 'distinct';
    } finally {
      await held.close();
    }
  } catch {
    return 'unknown';
  }
}

export class Relations {
  private readonly placements = new Map<ByteString, Placement>();

  constructor(
    private readonly roots: ResolvedRoots,
    private readonly versions: FileVersions,
  ) {}

  /** Returns a file's real path, or its printed path if the real path cannot be found. */
  pathOf({ block, index }: EntryRef): ByteString {
    const own = this.roots.realEntry(block.parent(index), block.rawName(index));
    const path = own && block.followed?.has(index) ? this.roots.realPath(own) : own;
    return path ?? toByteString(block.path(index));
  }

  /**
   * Whether a directory may be on a network or FUSE mount, or on a file system of unknown type.
   * Takes a scanned directory or a real path.
   */
  isOnServer(directory: Directory | ByteString): boolean {
    const path = typeof directory === 'string' ? directory : this.roots.realDirectory(directory);
    return path === undefined || this.placementAt(path).storage === 'server';
  }

  /**
   * Whether two results are certainly different files. A search for duplicates lists each inode
   * only once, so two results are different files if both have stable inode numbers.
   */
  areSurelyDistinct(a: EntryRef, b: EntryRef): boolean {
    return this.versions.hasStableInode(a) && this.versions.hasStableInode(b);
  }

  async between(a: EntryRef, b: EntryRef): Promise<Relation> {
    if (this.areSurelyDistinct(a, b)) return 'distinct';
    const [pathA, pathB] = [this.pathOf(a), this.pathOf(b)];
    const [first, second] = [this.placementOf(a, pathA), this.placementOf(b, pathB)];
    const storages = [first.storage, second.storage];
    const isAlias = basename(pathA) === basename(pathB) && first.aliases.includes(dirname(pathB));
    // Return `linked` (not proven, but the file is kept) instead of `same`. A FUSE mount can name
    // anything as its source, so the mount table may wrongly suggest that two paths are one file.
    if (storages.includes('server')) return isAlias ? 'linked' : 'unknown';
    if (isAlias) return 'same';

    const deviceOf = (file: EntryRef, { mount }: Placement): string | number =>
      mount?.device ?? metadataOf(file).get(file.index, Field.device);
    if (deviceOf(a, first) === deviceOf(b, second))
      // A FUSE driver may report different inodes for one file under two spellings, such as `a.txt`
      // and `A.TXT`. So comparing inodes proves nothing.
      return first.mount?.type === 'fuseblk' ? 'unknown' : compareWhileOpen(pathA, pathB);
    if (!storages.includes('overlay')) return 'distinct';
    // Test whether one file is on an overlay mount and the other is inside one of that overlay's
    // layers. The two names need not match: after a rename in the overlay, a file's data may still
    // be in a lower layer under another name.
    return this.isInLayer(pathA, second) || this.isInLayer(pathB, first) ? 'linked' : 'unknown';
  }

  /**
   * Guesses whether two paths lead to the same file, when the `between` method cannot tell. A
   * separate copy may have the original's mtime, but never the original's ctime. This guess can
   * stop a command from running on a file, but never causes a file to be removed.
   */
  lookAlike(a: EntryRef, b: EntryRef): boolean {
    const sides = [
      [a, b],
      [b, a],
    ].map(([file, other]) => {
      const path = this.pathOf(file);
      const { storage, mount } = this.placementOf(file, path);
      // SFTP and rclone have no change times, and report the modification time instead.
      const lacksChangeTime =
        storage === 'server' && timesAgree(file, Field.changed, file, Field.modified);
      const mayJoinOther =
        mount &&
        UNION.test(mount.type) &&
        this.pathOf(other).endsWith(path.slice(mount.point.length));
      return { lacksChangeTime, mayJoinOther };
    });
    if (sides.some(({ mayJoinOther }) => mayJoinOther)) return true;
    if (!timesAgree(a, Field.modified, b)) return false;
    return timesAgree(a, Field.changed, b) || sides.some(({ lacksChangeTime }) => lacksChangeTime);
  }

  private isInLayer(path: ByteString, { mount }: Placement): boolean {
    if (mount?.type !== 'overlay') return false;
    const { mounts } = this.roots;
    const layers = mounts.realSources(mount).flatMap((layer) => mounts.aliasesOf(layer));
    // An overlay's layer may have been given as a relative path, which the mount table keeps as it
    // was typed. So look for that relative path anywhere in the file's path.
    const relative = mount.sources.filter((layer) => !layer.startsWith('/'));
    return (
      layers.some((layer) => isWithin(path, layer)) ||
      relative.some((layer) =>
        path.includes(`/${layer}/`.replace(/^(?:\/\.\.?(?=\/))+/, '').replace(/\/+/g, '/')),
      )
    );
  }

  private placementOf(file: EntryRef, path: ByteString): Placement {
    const placement = this.placementAt(dirname(path));
    // The file itself may be a mount point, and so lie on a different file system from its
    // directory.
    const isMounted = this.roots.mounts.mountOf(path) !== placement.mount;
    return isMounted && !this.versions.hasStableInode(file)
      ? { ...this.placementAt(path), aliases: [] }
      : placement;
  }

  private placementAt(path: ByteString): Placement {
    let placement = this.placements.get(path);
    if (!placement) {
      const { mounts } = this.roots;
      const mount = mounts.mountOf(path);
      // The type `fuseblk` is a FUSE driver for a local block device, such as a memory card or an
      // NTFS disk.
      const storage = mount?.type === 'fuseblk' ? 'disk' : storageOf(asBuffer(path));
      placement = { storage, mount, aliases: mounts.aliasesOf(path) };
      this.placements.set(path, placement);
    }
    return placement;
  }
}
