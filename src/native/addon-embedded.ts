// Supplies the addon in a single-file binary. The system loads code only from a file, so this
// writes a temporary one that no other user can reach, and removes it after loading.
import {
  closeSync,
  constants,
  mkdtempSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { getRawAsset } from 'node:sea';

type Load = (path: string) => void;

const LINUX_O_TMPFILE = 0o20000000 | constants.O_DIRECTORY;
const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** The file never has a name, so there is nothing to swap or to leave behind. */
function loadNameless(directory: string, bytes: Uint8Array, load: Load): void {
  const fd = openSync(directory, LINUX_O_TMPFILE | constants.O_RDWR | constants.O_EXCL, 0o500);
  try {
    writeFileSync(fd, bytes);
    load(`/proc/self/fd/${fd}`);
  } finally {
    closeSync(fd);
  }
}

/** Whether no other user can rename anything in this directory or in any directory above it. */
function isSafe(directory: string): boolean {
  const { uid, mode } = statSync(directory);
  const isProtected =
    (uid === 0 || uid === process.geteuid?.()) &&
    (!(mode & WRITABLE_BY_OTHERS) || (mode & STICKY) !== 0);
  return isProtected && (dirname(directory) === directory || isSafe(dirname(directory)));
}

function loadFromPrivateDirectory(directory: string, bytes: Uint8Array, load: Load): void {
  const real = realpathSync(directory);
  if (!isSafe(real)) throw new Error(`other users can change ${directory}`);
  const privateDirectory = mkdtempSync(join(real, 'tsfind-'));
  try {
    writeFileSync(join(privateDirectory, 'addon.node'), bytes, { flag: 'wx', mode: 0o500 });
    load(join(privateDirectory, 'addon.node'));
  } finally {
    rmSync(privateDirectory, { recursive: true });
  }
}

/** Tries the places where a program may write, since any of them may be read-only or noexec. */
export function withAddonFile(load: Load): void {
  const bytes = new Uint8Array(getRawAsset('addon') as ArrayBuffer);
  const isLinux = process.platform === 'linux';
  const places = isLinux ? [tmpdir(), '/dev/shm', process.env.XDG_RUNTIME_DIR] : [tmpdir()];
  let firstFailure: unknown;
  for (const attempt of isLinux
    ? [loadNameless, loadFromPrivateDirectory]
    : [loadFromPrivateDirectory]) {
    for (const place of places.filter((path) => path !== undefined)) {
      try {
        attempt(place, bytes, load);
        return;
      } catch (error) {
        firstFailure ??= error;
      }
    }
  }
  throw firstFailure;
}
