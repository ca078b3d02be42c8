// Whether inode numbers can be trusted, which depends on the file system.
import type { Directory, Identity } from '../model/directory';
import { hasUniqueInodes } from '../system/file-systems';
import { MADE_UP_DEVICE } from './reader';

/**
 * A function that returns a directory's path for node:fs. The path is computed lazily because it is
 * seldom needed.
 */
export type Location = () => Buffer;

export function locationOf(directory: Directory): Location {
  return () => directory.locate(directory.path);
}

/** Caches, for each device, whether every directory on that device has a unique inode number. */
export class InodeUniqueness {
  private readonly byDevice = new Map<number, boolean | undefined>([[MADE_UP_DEVICE, true]]);

  isUnique({ device, inodeHigh, inodeLow }: Identity, location: Location): boolean {
    // Yarn reports inode 0 for everything inside a zip archive.
    if (inodeHigh === 0 && inodeLow === 0) return false;
    const isUnique = this.byDevice.get(device) ?? hasUniqueInodes(location());
    this.byDevice.set(device, isUnique);
    // If statfs failed, trust the inode number, since there is no other evidence.
    return isUnique ?? true;
  }
}
