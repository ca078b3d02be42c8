// Supplies the addon when tsfind runs as a single-file binary. The system loads native code only
// from a file, so the embedded addon is written to a file that no other user can reach.
import {
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { getRawAsset } from 'node:sea';

type Load = (path: string) => void;

const LINUX_O_TMPFILE = 0o20000000 | constants.O_DIRECTORY;
const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/**
 * Loads the addon from an unnamed temporary file (O_TMPFILE). No other user can replace such a
 * file, and it is never left behind.
 */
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

/** Removes the addons of other releases, except those that are in use. */
function removeOtherAddons(folder: string, own: string): void {
  for (const name of readdirSync(folder)) {
    try {
      if (name.startsWith('tsfind-addon-') && name.endsWith('.node') && name !== own)
        rmSync(join(folder, name));
    } catch {
      // The file cannot be removed while another tsfind process has it loaded.
    }
  }
}

/**
 * Loads the addon on Windows. Windows cannot remove a loaded file, so the file stays in the user's
 * own folder for later runs.
 */
function loadFromUsersFolder(bytes: Buffer, load: Load): void {
  const { LOCALAPPDATA = '' } = process.env;
  if (!isAbsolute(LOCALAPPDATA)) throw new Error('LOCALAPPDATA names no folder for the addon');
  const folder = join(LOCALAPPDATA, 'tsfind');
  const name = `${/tsfind-addon-[0-9a-f]{32}/.exec(bytes.toString('latin1'))?.[0]}.node`;
  const path = join(folder, name);
  const isInPlace = (): boolean => existsSync(path) && readFileSync(path).equals(bytes);
  if (!isInPlace()) {
    const unfinished = `${path}.${process.pid}`;
    try {
      mkdirSync(folder, { recursive: true });
      writeFileSync(unfinished, bytes);
      renameSync(unfinished, path);
    } catch (error) {
      rmSync(unfinished, { force: true });
      // Another tsfind may have written and loaded the same file meanwhile.
      if (!isInPlace()) throw error;
    }
    removeOtherAddons(folder, name);
  }
  load(path);
}

/** Tries several temporary directories in turn, since any of them may be read-only or noexec. */
function loadFromTemporaryFile(bytes: Uint8Array, load: Load): void {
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

/** Calls `load` with the path of the addon. */
export function withAddonFile(load: Load): void {
  const bytes = Buffer.from(getRawAsset('addon') as ArrayBuffer);
  (process.platform === 'win32' ? loadFromUsersFolder : loadFromTemporaryFile)(bytes, load);
}
