// Whether inode numbers can be trusted, which depends on the file system.
import type { Directory, Identity } from '../model/directory';
import { hasUniqueInodes } from '../system/file-systems';
import { MADE_UP_DEVICE } from './reader';

/** Returns a directory's path for node:fs. It is a function because the path is seldom needed. */
export type Location = () => Buffer;

export function locationOf(directory: Directory): Location {
  return () => directory.locate(directory.path);
}

/** Caches, for each device, whether an inode number there identifies one directory. */
export class InodeUniqueness {
  private readonly byDevice = new Map<number, boolean | undefined>([[MADE_UP_DEVICE, true]]);

  isUnique({ device, inodeHigh, inodeLow }: Identity, location: Location): boolean {
    if (inodeHigh === 0 && inodeLow === 0) return false; // Yarn gives that to all in an archive.
    const isUnique = this.byDevice.get(device) ?? hasUniqueInodes(location());
    this.byDevice.set(device, isUnique);
    return isUnique ?? true; // If statfs failed, the inode is the only evidence.
  }
}
