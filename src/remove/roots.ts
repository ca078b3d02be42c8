// What a removal must know of the roots before it begins. One may lie inside another, or be reached
// through a link or a `..` that is itself a result.
import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { type Identity, identityKey, identityOf } from '../model/directory';
import type { ResolvedRoots } from '../read/resolved-roots';
import { locateForFs, splitRoot } from '../system/paths';
import type { ByteString } from '../system/text';

export class RemovalRoots {
  /** Whether a result could be a root, or lie on the way to one. */
  readonly mayBeAmongResults: boolean;
  /** Of the directories among the roots, and of the links that were given for those. */
  private readonly identities = new Set<string>();

  constructor(private readonly roots: ResolvedRoots) {
    const { printed = [] } = roots;
    this.mayBeAmongResults = printed.length > 1;
    for (const root of printed) {
      const { parent, name } = splitRoot(root);
      const directory = this.addIfDirectory(parent + name) ? parent + name : parent;
      // The path is resolved now, while every link on the way still exists.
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
      return false; // The scan reports a root that cannot be looked up.
    }
    if (!stats[0].isDirectory()) return false;
    for (const each of stats) this.identities.add(identityKey(identityOf(each)));
    return true;
  }
}
