import type { Folder } from '../core/folder';
import { type Identity, sameIdentity } from '../core/identity';

const SEEN_BITS = 1 << 20;

/** Finds loops: directories that the walk is already inside. */
export class Ancestors {
  // A bit for each inode met, modulo its size. A clear bit spares the climb, which would make a
  // deep tree quadratic.
  private readonly seen = new Uint8Array(SEEN_BITS >> 3);

  remember({ inodeLow }: Identity): void {
    const bit = inodeLow & (SEEN_BITS - 1);
    this.seen[bit >> 3] |= 1 << (bit & 7);
  }

  /** The folder with this identity, among `from` and those above it. */
  find(identity: Identity, from: Folder | undefined): Folder | undefined {
    const bit = identity.inodeLow & (SEEN_BITS - 1);
    if (!(this.seen[bit >> 3] & (1 << (bit & 7)))) return undefined;
    for (let folder = from; folder?.identity; folder = folder.parent) {
      if (sameIdentity(folder.identity, identity)) return folder;
    }
    return undefined;
  }
}
