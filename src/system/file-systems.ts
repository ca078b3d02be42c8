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

function isAmong(kinds: readonly number[], path: Buffer): boolean | undefined {
  try {
    return process.platform === 'linux' && kinds.includes(statfsSync(path).type >>> 0);
  } catch {
    return undefined;
  }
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
 * Where a file's bytes are: on a disk of its own, in a layer that is also mounted elsewhere, or with
 * a server, which may show one file under any number of paths. On macOS that is assumed.
 */
export function storageOf(path: Buffer): 'disk' | 'layer' | 'server' {
  // There the real path of a network drive is a UNC path.
  if (process.platform === 'win32')
    return /^[a-z]:/i.test(realPathOf(path) ?? '') ? 'disk' : 'server';
  if (isAmong([...DISKS, ...OTHER_DISKS], path)) return 'disk';
  return isAmong([OVERLAY], path) ? 'layer' : 'server';
}
