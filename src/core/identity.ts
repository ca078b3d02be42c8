/**
 * Which directory this is, by whatever path. A double cannot hold 64 bits, so the inode comes as
 * two signed halves.
 */
export interface Identity {
  readonly device: number;
  readonly inodeHigh: number;
  readonly inodeLow: number;
}

export function sameIdentity(a: Identity, b: Identity): boolean {
  return a.inodeLow === b.inodeLow && a.inodeHigh === b.inodeHigh && a.device === b.device;
}

export function identityKey({ device, inodeHigh, inodeLow }: Identity): string {
  return `${device}:${inodeHigh}:${inodeLow}`;
}
