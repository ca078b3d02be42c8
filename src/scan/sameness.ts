// Whether two directories are one. Inode numbers settle that on a local disk. Network and FUSE file
// systems may give one number to many directories, so there a match is only a suspicion.
import { statSync } from 'node:fs';
import type { Folder } from '../core/folder';
import { type Identity, identityKey } from '../core/identity';
import { realPathOf } from '../core/real-path';
import { isLocal } from '../read/local';

const MOST_LAPS = 64;
/** Within every system's limit on a path. */
const LONGEST_PROBE = 1000;

/** Asked for only when it is needed, which is seldom. */
export type Location = () => Buffer;

export function locationOf(folder: Folder): Location {
  return () => folder.locate(folder.path);
}

export class Sameness {
  private readonly trusted = new Map<number, boolean | undefined>();

  trusts({ device }: Identity, location: Location): boolean {
    const trusted = this.trusted.get(device) ?? isLocal(location());
    this.trusted.set(device, trusted);
    return trusted ?? true; // There is nothing else to go by.
  }
}

/** A real loop can be gone round any number of times. `lap` leads from the ancestor to the suspect. */
export function confirmsLoop(suspect: Buffer, lap: Buffer): boolean {
  const laps = Math.max(
    1,
    Math.min(MOST_LAPS, Math.floor((LONGEST_PROBE - suspect.length) / lap.length)),
  );
  try {
    statSync(Buffer.concat([suspect, ...new Array<Buffer>(laps).fill(lap)]));
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ELOOP' || code === 'ENAMETOOLONG';
  }
}

/** Has one value for each directory, by whatever path it is reached. */
export class DirectoryMap<Value> {
  private readonly values = new Map<string, Value | undefined>();

  constructor(private readonly sameness: Sameness) {}

  get isEmpty(): boolean {
    return this.values.size === 0;
  }

  get(identity: Identity, location: Location): Value | undefined {
    return this.values.has(identityKey(identity))
      ? this.values.get(this.keyOf(identity, location))
      : undefined;
  }

  set(identity: Identity, location: Location, value: Value): void {
    // The bare number is always a key, so that a lookup that misses it costs no system call.
    this.values.set(identityKey(identity), undefined).set(this.keyOf(identity, location), value);
  }

  private keyOf(identity: Identity, location: Location): string {
    if (this.sameness.trusts(identity, location)) return identityKey(identity);
    return realPathOf(location()) ?? `?${location().toString('latin1')}`;
  }
}
