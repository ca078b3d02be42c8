// Records the roots' real paths and inodes before a removal begins. The removal may affect the
// roots themselves: one root may lie inside another, or a root's path may pass through a link or
// directory that gets removed.
import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { type Identity, identityKey, identityOf } from '../model/directory';
import type { ResolvedRoots } from '../read/resolved-roots';
import { locateForFs, splitRoot } from '../system/paths';
import type { ByteString } from '../system/text';

export class RemovalRoots {
  /** Whether a result could be a root, or a directory or link on the path to a root. */
  readonly mayBeAmongResults: boolean;
  /**
   * The device and inode of each root directory. If a root is a link to a directory, the link's own
   * device and inode are included too.
   */
  private readonly identities = new Set<string>();

  constructor(private readonly roots: ResolvedRoots) {
    const { printed = [] } = roots;
    this.mayBeAmongResults = printed.length > 1;
    for (const root of printed) {
      const { parent, name } = splitRoot(root);
      const directory = this.addIfDirectory(parent + name) ? parent + name : parent;
      // Resolve the root's path now, while every link in the path still exists.
      roots.realPath(directory);
      this.mayBeAmongResults ||= roots.detour(directory) !== undefined;
    }
  }

  has(identity: Identity): boolean {
    return this.identities.has(identityKey(identity));
  }

  private addIfDirectory(root: ByteString): boolean {
    const path = locateForFs(this.roots.base, root || '.');
    let stats: BigIntStats[];
    try {
      const own = lstatSync(path, { bigint: true });
      stats = own.isSymbolicLink() ? [statSync(path, { bigint: true }), own] : [own];
    } catch {
      // Ignore a root that cannot be looked up, because the scan will report that error.
      return false;
    }
    if (!stats[0].isDirectory()) return false;
    for (const each of stats) this.identities.add(identityKey(identityOf(each)));
    return true;
  }
}
