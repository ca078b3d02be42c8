import type { Folder } from '../core/folder';
import { type Identity, sameIdentity } from '../core/identity';
import { type ByteString, encode, fromByteString } from '../core/text';
import { confirmsLoop, locationOf, type Sameness } from './sameness';

const SEEN_BITS = 1 << 20;

/** Finds loops: directories that the walk is already inside. */
export class Ancestors {
  // A bit for each inode met, modulo its size. A clear bit spares the climb, which would make a
  // deep tree quadratic.
  private readonly seen = new Uint8Array(SEEN_BITS >> 3);

  constructor(private readonly sameness: Sameness) {}

  remember({ inodeLow }: Identity): void {
    const bit = inodeLow & (SEEN_BITS - 1);
    this.seen[bit >> 3] |= 1 << (bit & 7);
  }

  /** The folder, among `from` and those above it, that the directory `name` in `from` really is. */
  find(identity: Identity, from: Folder, name: ByteString): Folder | undefined {
    const bit = identity.inodeLow & (SEEN_BITS - 1);
    if (!(this.seen[bit >> 3] & (1 << (bit & 7)))) return undefined;
    for (let folder: Folder | undefined = from; folder?.identity; folder = folder.parent) {
      if (sameIdentity(folder.identity, identity) && this.isLoop(identity, folder, from, name))
        return folder;
    }
    return undefined;
  }

  private isLoop(identity: Identity, ancestor: Folder, from: Folder, name: ByteString): boolean {
    if (this.sameness.trusts(identity, locationOf(ancestor))) return true;
    const path = from.pathOf(fromByteString(name));
    return confirmsLoop(from.locate(path), encode(`/${path.slice(ancestor.prefix.length)}`));
  }
}
