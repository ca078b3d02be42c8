// Each gives a command to run before every timing, and a way to unmount.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { mountOddFs } from '../test/support/odd-fs.mjs';
import { HOME } from './trees.mjs';

const shell = (script) => execFileSync('sh', ['-ec', script], { cwd: HOME, stdio: 'pipe' });

/** Remounting empties the file system's caches, though not the host's cache of the image. Needs root. */
export function onColdImage() {
  const mount = 'mount -o loop,ro cold.img cold';
  shell(
    `mkdir -p cold; [ -e cold.img ] || { mkfs.ext4 -qd small new.img 3G; debugfs -wR "rmdir lost+found" new.img; mv new.img cold.img; }; ${mount}`,
  );
  return { prepare: `sh -c 'umount cold; ${mount}'`, unmount: () => shell('umount cold') };
}

/** The pause lets the kernel's one-second cache of names run out. */
export function onSlowFileSystem() {
  return {
    prepare: 'sleep 1.1',
    unmount: mountOddFs(join(HOME, 'bushy'), join(HOME, 'slow'), ['latency=5']),
  };
}
