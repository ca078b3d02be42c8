// Classifies a file system by its type. The numbers are Linux's, from statfs(2).
import { statfsSync } from 'node:fs';

/** ext4, XFS, Btrfs, F2FS, ZFS and tmpfs. */
const DISKS = [0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994];
/**
 * overlayfs shows all directories on one device, though its layers, such as Btrfs subvolumes, may
 * repeat inode numbers.
 */
const OVERLAY = 0x794c7630;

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
