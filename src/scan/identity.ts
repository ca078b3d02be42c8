// Whether two directories are one. Inode numbers settle that on a local disk. Network, FUSE and overlay
// file systems may give one number to many directories, so there a match is only a suspicion.
import { statSync } from 'node:fs';
import { type Directory, type Identity, identityKey, sameIdentity } from '../model/directory';
import { hasUniqueInodes } from '../system/file-systems';
import { realPathOf } from '../system/paths';
import { type ByteString, encode, fromByteString } from '../system/text';

const MAX_LAPS = 64;
/** Within every system's limit on a path. */
const MAX_PROBE_BYTES = 1000;

/** A directory's path for node:fs. It is asked for only when it is needed, which is seldom. */
export type Location = () => Buffer;

export function locationOf(directory: Directory): Location {
  return () => directory.locate(directory.path);
}

/** Knows on which devices an inode number names one directory. */
export class Devices {
  private readonly trusted = new Map<number, boolean | undefined>();

  hasUniqueInodes({ device }: Identity, location: Location): boolean {
    const trusted = this.trusted.get(device) ?? hasUniqueInodes(location());
    this.trusted.set(device, trusted);
    return trusted ?? true; // There is nothing else to go by.
  }
}

/** A real loop can be gone round any number of times. `lap` leads from the ancestor to the suspect. */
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

const SEEN_BITS = 1 << 17;

/** Finds loops: directories that the walk is already inside. */
export class Ancestors {
  // A bit for each inode remembered, modulo its size. A clear bit spares the climb, which would make
  // a deep tree quadratic.
  private readonly seen = new Uint8Array(SEEN_BITS >> 3);

  constructor(
    private readonly devices: Devices,
    /** Told of each directory that a loop could lead back to. */
    private readonly onRemember: (identity: Identity) => void,
  ) {}

  /** Makes this directory and those above it known. A loop can only begin at a hole or a link in one. */
  remember(directory: Directory): void {
    for (
      let up: Directory | undefined = directory;
      up?.identity && !up.isAncestor;
      up = up.parent
    ) {
      up.isAncestor = true;
      const bit = up.identity.inodeLow & (SEEN_BITS - 1);
      this.seen[bit >> 3] |= 1 << (bit & 7);
      this.onRemember(up.identity);
    }
  }

  /** The directory, among `from` and those above it, that the directory `name` in `from` really is. */
  find(identity: Identity, from: Directory, name: ByteString): Directory | undefined {
    this.remember(from);
    const bit = identity.inodeLow & (SEEN_BITS - 1);
    if (!(this.seen[bit >> 3] & (1 << (bit & 7)))) return undefined;
    for (let up: Directory | undefined = from; up?.identity; up = up.parent) {
      if (sameIdentity(up.identity, identity) && this.isLoop(identity, up, from, name)) return up;
    }
    return undefined;
  }

  private isLoop(
    identity: Identity,
    ancestor: Directory,
    from: Directory,
    name: ByteString,
  ): boolean {
    if (this.devices.hasUniqueInodes(identity, locationOf(ancestor))) return true;
    const path = from.pathOf(fromByteString(name));
    return confirmsLoop(from.locate(path), encode(`/${path.slice(ancestor.prefix.length)}`));
  }
}

function realKey(path: Buffer): string {
  return realPathOf(path) ?? `?${path.toString('latin1')}`;
}

/** Has one value for each directory, by whatever path it is reached. */
export class DirectoryMap<Value> {
  /** By identity, or by real path where that is not trusted. */
  private readonly values = new Map<string, Value | undefined>();
  /** The path by which an untrusted identity was first met. It is resolved only if that is met again. */
  private readonly unresolved = new Map<string, ByteString>();

  constructor(private readonly devices: Devices) {}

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
    if (!this.devices.hasUniqueInodes(identity, location))
      this.unresolved.set(key, location().toString('latin1'));
  }

  /** For an identity that has been met before. */
  private keyOf(identity: Identity, location: Location): string {
    const key = identityKey(identity);
    if (this.devices.hasUniqueInodes(identity, location)) return key;
    const first = this.unresolved.get(key);
    if (first !== undefined) {
      this.values.set(realKey(Buffer.from(first, 'latin1')), this.values.get(key));
      this.unresolved.delete(key);
    }
    return realKey(location());
  }
}
