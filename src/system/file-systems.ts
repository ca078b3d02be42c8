// Classifies a file system by its type. The numbers are Linux's, from statfs(2).
import { statfsSync } from 'node:fs';
import { realPathOf } from './paths';

/** ext4, XFS, Btrfs, F2FS, ZFS and tmpfs. */
const DISKS = [0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994];
/**
 * overlayfs shows all directories on one device, though its layers, such as Btrfs subvolumes, may
 * repeat inode numbers.
 */
const OVERLAY = 0x794c7630;

/** FAT, exFAT, NTFS, HFS+ and bcachefs, as the kernel's own drivers give them. */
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

/** Whether a path is on a file system known to be quick. Undefined on failure. */
export function isLocal(path: Buffer): boolean | undefined {
  return isAmong([...DISKS, OVERLAY], path);
}

/** Whether no two directories there share a device and an inode number. Undefined on failure. */
export function hasUniqueInodes(path: Buffer): boolean | undefined {
  return isAmong(DISKS, path);
}

/**
 * Where a file's bytes are: on a disk of its own, in the layers of an overlay, or with a server. A server
 * may show one file under any number of paths, and any file system that is not known counts as one.
 */
export type Storage = 'disk' | 'overlay' | 'server';

export function storageOf(path: Buffer): Storage {
  // On Windows the real path of a network drive is a UNC path.
  if (process.platform === 'win32')
    return /^[a-z]:/i.test(realPathOf(path) ?? '') ? 'disk' : 'server';
  // macOS gives its types no fixed numbers, but always starts from a local disk.
  if (process.platform === 'darwin') return typeOf(path) === typeOf('/') ? 'disk' : 'server';
  if (isAmong([...DISKS, ...OTHER_DISKS], path)) return 'disk';
  return isAmong([OVERLAY], path) ? 'overlay' : 'server';
}
