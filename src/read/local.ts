import { statfsSync } from 'node:fs';

/** Linux's numbers for ext4, XFS, Btrfs, F2FS, ZFS, tmpfs and overlayfs. As in src/native/dirstream.c. */
const LOCAL = [0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994, 0x794c7630];

/** Whether a path is on a file system known to be quick and to have true inode numbers. Undefined on failure. */
export function isLocal(path: Buffer): boolean | undefined {
  try {
    return process.platform === 'linux' && LOCAL.includes(statfsSync(path).type >>> 0);
  } catch {
    return undefined;
  }
}
