// Reopens directories that a scan has already read, so that a second reader can work on their
// entries. Each directory is opened relative to its parent. A symbolic link is followed only if the
// scan followed it.
import { NO_HANDLE } from '../model/block';
import type { Directory, Identity } from '../model/directory';
import { asPrefix, locate } from '../system/paths';
import type { ByteString } from '../system/text';
import { InodeUniqueness, locationOf } from './inodes';
import type { EngineReader } from './reader';
import type { ResolvedRoots } from './resolved-roots';

/**
 * When the cache grows to about this many directory handles, it releases all of them except the
 * handles of the current directory's ancestors.
 */
const MAX_HANDLES = 4096;

/**
 * Returns the path by which a reader opens a search root. A root is opened by its whole path,
 * because its ancestors may be unreadable. The real path is used if known, since the path that the
 * user gave may go through a link that the search then deletes.
 */
export function rootPath(
  roots: ResolvedRoots,
  { base, segment }: Directory,
  name: ByteString,
  isEntered = false,
): ByteString {
  const real = roots.detour(isEntered ? segment + name : segment);
  if (real === undefined) return locate(base, segment + name);
  return isEntered ? real : asPrefix(real) + name;
}

export class DirectoryHandles {
  private readonly inodes = new InodeUniqueness();
  private readonly handles = new Map<Directory, number>();

  constructor(
    readonly reader: EngineReader,
    private readonly roots: ResolvedRoots,
  ) {}

  of(directory: Directory): number {
    const { handles, roots } = this;
    if (handles.size > MAX_HANDLES + 2 * directory.depth && !handles.has(directory))
      this.keepOnlyAncestors(directory);

    // Use a loop and not recursion, since a tree can be deeper than the call stack.
    const missing: Directory[] = [];
    let known = directory;
    for (; known.parent && !handles.has(known); known = known.parent) missing.push(known);
    let handle = handles.get(known) ?? NO_HANDLE;
    for (let next = missing.pop(); next; next = missing.pop()) {
      const identity = next.identity as Identity;
      handle = this.reader.addDirectory({
        parentHandle: handle,
        name:
          next.depth > 1 ? next.name : rootPath(roots, next.parent as Directory, next.name, true),
        follow: next.isFollowed,
        identity,
        // Require the reopened directory to have the inode that the scan saw, unless inode numbers
        // are unreliable. On FAT and some network mounts, a directory's inode number may change.
        mustBeSame: this.inodes.isUnique(identity, locationOf(next)),
      });
      handles.set(next, handle);
    }
    return handle;
  }

  /**
   * Returns a handle for the directory and removes it from the cache, so the caller must release
   * the handle.
   */
  take(directory: Directory): number {
    const handle = this.of(directory);
    this.handles.delete(directory);
    return handle;
  }

  private keepOnlyAncestors(directory: Directory): void {
    const ancestors = new Set<Directory>();
    for (let up = directory.parent; up; up = up.parent) ancestors.add(up);
    for (const [each, handle] of this.handles) {
      if (ancestors.has(each)) continue;
      this.reader.release(handle);
      this.handles.delete(each);
    }
  }
}
