// Decides whether two paths lead to the same directory. On a local disk, equal device and inode
// numbers are proof. Network, FUSE and overlay file systems may give one inode number to many
// directories, so on those file systems a match must be confirmed.
import { statSync } from 'node:fs';
import { type Directory, type Identity, identityKey, sameIdentity } from '../model/directory';
import { type InodeUniqueness, type Location, locationOf } from '../read/inodes';
import { realPathOf } from '../system/paths';
import { type ByteString, encode, fromByteString } from '../system/text';
import type { DirectoryTest } from './plan';

/** How many times `confirmsLoop` goes round a suspected loop. */
const MAX_LAPS = 64;
/** Limits the length of the path that `confirmsLoop` builds, so that every system accepts it. */
const MAX_PROBE_BYTES = 1000;
const SEEN_BITS = 1 << 17;

/**
 * Confirms a suspected directory loop. If `a/b` really leads back to `a`, then `a/b/b/b/...` exists
 * too, so the function stats such a path. `lap` is the repeated piece: the path from the ancestor
 * down to the suspected directory.
 */
function confirmsLoop(suspect: Buffer, lap: Buffer): boolean {
  const fitting = Math.floor((MAX_PROBE_BYTES - suspect.length) / lap.length);
  const laps = Math.max(1, Math.min(MAX_LAPS, fitting));
  try {
    statSync(Buffer.concat([suspect, ...new Array<Buffer>(laps).fill(lap)]));
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ELOOP' || code === 'ENAMETOOLONG';
  }
}

/** Detects loops, by recognizing a directory that the walk is already inside. */
export class Ancestors {
  // A bit set of the remembered inode numbers, modulo SEEN_BITS. A clear bit rules out a loop
  // without a search through the ancestors, which would take quadratic time in a deep tree.
  private seen: Uint8Array | undefined = undefined;

  constructor(
    private readonly uniqueness: InodeUniqueness,
    /** Called with the device and inode of each directory that is recorded for loop detection. */
    private readonly onRemember: (identity: Identity) => void,
    private readonly countsAsRoot?: DirectoryTest,
  ) {}

  /**
   * Records a directory and its ancestors, so that a loop back to any of them can be detected. The
   * call is needed only if the directory holds a link or a subdirectory that has not yet been read,
   * since no other entry can start a loop.
   */
  remember(directory: Directory): void {
    for (
      let up: Directory | undefined = directory;
      up?.identity && up.recordedBy !== this;
      up = up.parent
    ) {
      up.recordedBy = this;
      const bit = up.identity.inodeLow & (SEEN_BITS - 1);
      this.seen ??= new Uint8Array(SEEN_BITS >> 3);
      this.seen[bit >> 3] |= 1 << (bit & 7);
      this.onRemember(up.identity);
    }
  }

  /**
   * Checks whether entering the entry `name` of the directory `from` would form a loop. If so,
   * returns the directory that the entry leads back to: `from` or one of its ancestors.
   */
  find(identity: Identity, from: Directory, name: ByteString): Directory | undefined {
    this.remember(from);
    const bit = identity.inodeLow & (SEEN_BITS - 1);
    if (!this.seen || !(this.seen[bit >> 3] & (1 << (bit & 7)))) return undefined;
    if (this.countsAsRoot?.(from, name)) return undefined;
    for (let up: Directory | undefined = from; up?.identity; up = up.parent) {
      if (sameIdentity(up.identity, identity) && this.isLoop(identity, up, from, name)) return up;
      if (up.parent && this.countsAsRoot?.(up.parent, up.name)) break;
    }
    return undefined;
  }

  private isLoop(
    identity: Identity,
    ancestor: Directory,
    from: Directory,
    name: ByteString,
  ): boolean {
    if (this.uniqueness.isUnique(identity, locationOf(ancestor))) return true;
    const path = from.pathOf(fromByteString(name));
    return confirmsLoop(from.locate(path), encode(`/${path.slice(ancestor.prefix.length)}`));
  }
}

function realKey(path: Buffer): string {
  return realPathOf(path) ?? `?${path.toString('latin1')}`;
}

/** A map keyed by directory, in which all paths to the same directory are the same key. */
export class DirectoryMap<Value> {
  /**
   * The values, keyed by device and inode, or by real path on file systems whose inodes are not
   * unique.
   */
  private readonly values = new Map<string, Value | undefined>();
  /**
   * The first path seen for each device and inode, on file systems whose inodes are not unique. The
   * path is resolved to a real path only if the same device and inode are seen again.
   */
  private readonly unresolved = new Map<string, ByteString>();

  constructor(private readonly uniqueness: InodeUniqueness) {}

  get isEmpty(): boolean {
    return this.values.size === 0;
  }

  get(identity: Identity, location: Location): Value | undefined {
    const isKnown = this.values.has(identityKey(identity));
    return isKnown ? this.values.get(this.keyOf(identity, location)) : undefined;
  }

  set(identity: Identity, location: Location, value: Value): void {
    const key = identityKey(identity);
    if (this.values.has(key)) {
      this.values.set(this.keyOf(identity, location), value);
      return;
    }
    this.values.set(key, value);
    if (!this.uniqueness.isUnique(identity, location))
      this.unresolved.set(key, location().toString('latin1'));
  }

  /** Returns the map key for a directory whose device and inode have been seen before. */
  private keyOf(identity: Identity, location: Location): string {
    const key = identityKey(identity);
    if (this.uniqueness.isUnique(identity, location)) return key;
    const first = this.unresolved.get(key);
    if (first !== undefined) {
      this.values.set(realKey(Buffer.from(first, 'latin1')), this.values.get(key));
      this.unresolved.delete(key);
    }
    return realKey(location());
  }
}
