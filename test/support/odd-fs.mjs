// Builds and mounts odd-fs.c, for the tests and for the benchmark.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('odd-fs.c', import.meta.url));
const PROGRAM = fileURLToPath(new URL('../../node_modules/.cache/odd-fs', import.meta.url));

function build() {
  if (existsSync(PROGRAM) && statSync(PROGRAM).mtimeMs > statSync(SOURCE).mtimeMs) return;
  mkdirSync(dirname(PROGRAM), { recursive: true });
  const unfinished = `${PROGRAM}.${process.pid}`;
  const script =
    'cc -O2 -Wall -Wextra -Werror -D_GNU_SOURCE "$0" -o "$1" $(pkg-config --cflags --libs fuse3)';
  execFileSync('sh', ['-c', script, SOURCE, unfinished], { stdio: 'pipe' });
  renameSync(unfinished, PROGRAM);
}

/** Returns the function that unmounts it. */
export function mountOddFs(source, mountPoint, options) {
  build();
  mkdirSync(mountPoint, { recursive: true });
  execFileSync(PROGRAM, [source, mountPoint, ...options], { stdio: 'pipe' });
  return () => void execFileSync('fusermount3', ['-uz', mountPoint]);
}
