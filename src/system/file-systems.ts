// Classifies a file system by its type. The numbers are Linux's, from statfs(2).
import { statfsSync } from 'node:fs';
import { realPathOf } from './paths';

/** The statfs type numbers of ext4, XFS, Btrfs, F2FS, ZFS and tmpfs. */
const DISKS = [0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994];
/**
 * The statfs type number of overlayfs. Two directories in an overlay may have the same device and
 * inode numbers. The overlay reports one device for all directories, and inode numbers may repeat
 * between its layers (such as Btrfs subvolumes).
 */
const OVERLAY = 0x794c7630;

/** The statfs type numbers of the kernel's drivers for FAT, exFAT, NTFS, HFS+ and bcachefs. */
const OTHER_DISKS = [0x4d44, 0x2011bab0, 0x7366746e, 0x482b, 0xca451a4e];

function typeOf(path: Buffer | string): number | undefined {
  try {
    return statfsSync(path).type >>> 0;
  } catch {
    return undefined;
  }
}

function isAmong(types: readonly number[], path: Buffer): boolean | undefined {
  if (process.platform !== 'linux') return false;
  const type = typeOf(path);
  return type === undefined ? undefined : types.includes(type);
}

/** Whether a path is on a file system that is known to be local and fast. Undefined if statfs fails. */
export function isLocal(path: Buffer): boolean | undefined {
  return isAmong([...DISKS, OVERLAY], path);
}

/**
 * Whether device and inode numbers identify directories uniquely on this path's file system.
 * Undefined if statfs fails.
 */
export function hasUniqueInodes(path: Buffer): boolean | undefined {
  return isAmong(DISKS, path);
}

/**
 * Where a file's bytes are stored: on a local disk, in the layers of an overlay, or on a server. A
 * server may show one file under any number of paths. An unknown file system counts as a server.
 */
export type Storage = 'disk' | 'overlay' | 'server';

export function storageOf(path: Buffer): Storage {
  // On Windows the real path of a network drive is a UNC path.
  if (process.platform === 'win32')
    return /^[a-z]:/i.test(realPathOf(path) ?? '') ? 'disk' : 'server';
  // macOS has no fixed numbers for file system types. So compare this path's type with the type of
  // `/`, which is always on a local disk.
  if (process.platform === 'darwin') return typeOf(path) === typeOf('/') ? 'disk' : 'server';
  if (isAmong([...DISKS, ...OTHER_DISKS], path)) return 'disk';
  return isAmong([OVERLAY], path) ? 'overlay' : 'server';
}
