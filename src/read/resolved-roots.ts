// Resolves the real paths of a search's roots. Each path is resolved once, on first use, so the
// answer stays the same even if --delete later removes a link in a root's path.
import type { Directory } from '../model/directory';
import type { MountTable } from '../system/mount-table';
import { absolutePath, asPrefix, locateForFs, realPathOf, splitRoot } from '../system/paths';
import type { ByteString } from '../system/text';

export class ResolvedRoots {
  private readonly byPath = new Map<ByteString, ByteString | undefined>();
  private readonly byDirectory = new WeakMap<Directory, ByteString | undefined>();
  private table: MountTable | undefined = undefined;

  constructor(
    /** The roots as they are printed. Undefined means the working directory. */
    readonly printed: readonly ByteString[] | undefined = undefined,
    /** The directory that relative paths start from. Empty for the working directory. */
    readonly base: ByteString = '',
  ) {}

  /** The system's mount table, used to find directories that are mounted at more than one path. */
  get mounts(): MountTable {
    const loaded = require('../system/mount-table') as typeof import('../system/mount-table');
    this.table ??= new loaded.MountTable();
    return this.table;
  }

  /** Returns the absolute path with all links resolved, or undefined if the path cannot be resolved. */
  realPath(path: ByteString): ByteString | undefined {
    if (!this.byPath.has(path))
      this.byPath.set(path, realPathOf(locateForFs(this.base, path || '.')));
    return this.byPath.get(path);
  }

  /**
   * Like `realPath`, but if the path's last component is a link, returns the real path of the link
   * itself and not of its target.
   */
  entryPath(path: ByteString): ByteString | undefined {
    const { parent, name } = splitRoot(path);
    if (name === '.' || name === '..' || splitRoot(name).segment === name)
      return this.realPath(parent + name);
    const realParent = this.realPath(parent);
    return realParent && asPrefix(realParent) + name;
  }

  /** The real path of a directory that the scan has entered, or of the directory that holds a root. */
  realDirectory(directory: Directory): ByteString | undefined {
    const { byDirectory } = this;
    // Use a loop and not recursion, since a tree can be deeper than the call stack.
    const unknown: Directory[] = [];
    let up = directory;
    for (; up.depth > 1 && !byDirectory.has(up); up = up.parent as Directory) unknown.push(up);
    let path =
      up.depth > 1 ? byDirectory.get(up) : this.realPath((up.parent?.segment ?? '') + up.name);
    for (let next = unknown.pop(); next; next = unknown.pop()) {
      path &&= asPrefix(path) + next.name;
      if (path && next.isFollowed) path = this.realPath(path);
      byDirectory.set(next, path);
    }
    return path;
  }

  /**
   * The real path of the entry `name` in `directory`. If the entry is a link, the link is not
   * followed.
   */
  realEntry(directory: Directory, name: ByteString): ByteString | undefined {
    if (!directory.parent) return this.entryPath(directory.segment + name);
    const realParent = this.realDirectory(directory);
    return realParent && asPrefix(realParent) + name;
  }

  /**
   * Returns the real path of `path` if an earlier call of `realPath` found that `path` leads
   * through a link or a `..`. In every other case, returns undefined.
   */
  detour(path: ByteString): ByteString | undefined {
    const real = this.byPath.get(path);
    const start = real && this.realPath('');
    return start && asPrefix(real) !== asPrefix(absolutePath(start, path || '.'))
      ? real
      : undefined;
  }
}
