// What a removal must know of the roots before it begins. One may lie inside another, or be reached
// through a link or a `..` that is itself a result.
import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { type Identity, identityKey, identityOf } from '../model/directory';
import { absolutePath, asPrefix, realPathOf, splitRoot } from '../system/paths';
import type { ByteString } from '../system/text';

const bytesOf = (path: ByteString): Buffer => Buffer.from(path || '.', 'latin1');

export class RemovalRoots {
  /** The real paths of the roots whose printed paths lead through a link or a `..`. */
  readonly realPaths = new Map<ByteString, ByteString>();
  /** Of the directories among them, and of the links that were given for those. */
  private readonly identities = new Set<string>();
  private readonly realParents = new Map<ByteString, ByteString | undefined>();
  private readonly count: number;

  /** The roots are as printed, and relative to the working directory. */
  constructor(roots: readonly ByteString[] = []) {
    this.count = roots.length;
    const start = realPathOf(bytesOf(''));
    for (const root of roots) {
      const { parent, name } = splitRoot(root);
      const path = parent + name;
      const real = this.addIfDirectory(path)
        ? realPathOf(bytesOf(path))
        : this.inRealParent(parent, name);
      if (real && start && real !== absolutePath(start, path)) this.realPaths.set(path, real);
    }
  }

  /** Whether a result could be a root, or lie on the way to one. */
  get mayBeAmongResults(): boolean {
    return this.count > 1 || this.realPaths.size > 0;
  }

  has(identity: Identity): boolean {
    return this.identities.has(identityKey(identity));
  }

  private addIfDirectory(path: ByteString): boolean {
    let stats: BigIntStats[];
    try {
      const own = lstatSync(bytesOf(path), { bigint: true });
      stats = own.isSymbolicLink() ? [statSync(bytesOf(path), { bigint: true }), own] : [own];
    } catch {
      return false; // The scan reports a root that cannot be looked up.
    }
    if (!stats[0].isDirectory()) return false;
    for (const each of stats) this.identities.add(identityKey(identityOf(each)));
    return true;
  }

  private inRealParent(parent: ByteString, name: ByteString): ByteString | undefined {
    if (!this.realParents.has(parent)) this.realParents.set(parent, realPathOf(bytesOf(parent)));
    const real = this.realParents.get(parent);
    return real && asPrefix(real) + name;
  }
}
