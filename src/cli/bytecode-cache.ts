// The user's cache of V8 bytecode. A failure here costs only time, so no failure is reported.
// V8 checks little more than its own version and the source's length, and crashes on bytecode that
// is damaged or comes from another build of Node. So each cache file has a header that identifies
// the runtime and the source, followed by two copies of the bytecode. Comparing the copies is
// quicker than loading a checksum module.
import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import type { Script } from 'node:vm';

export interface Cache {
  readonly folder: string;
  readonly file: string;
  readonly header: string;
}

interface Saved {
  readonly bytecode: Buffer;
  /**
   * Whether the cache file is old enough to be replaced. V8 saves bytecode only for the functions
   * that ran, so a file written by an unusual search should not be kept forever.
   */
  readonly isOld: boolean;
}

const MAX_FILES = 16;
const OLD_AFTER_MS = 24 * 60 * 60 * 1000;
const CHUNK_SIZE = 32 * 1024;
const WRITABLE_BY_OTHERS = 0o022;

/**
 * The effective user ID. Undefined on Windows, where the user profile's access list keeps other
 * users out of the cache.
 */
const user = process.geteuid?.();

function isPrivate({ uid, mode }: Stats): boolean {
  return user === undefined || (uid === user && (mode & WRITABLE_BY_OTHERS) === 0);
}

function userCaches(): string | undefined {
  const { env, platform } = process;
  const chosen = env.XDG_CACHE_HOME;
  if (chosen && isAbsolute(chosen)) return chosen;
  const home = platform === 'win32' ? env.LOCALAPPDATA : env.HOME;
  if (!home || !isAbsolute(home)) return undefined;
  if (platform === 'win32') return home;
  return platform === 'darwin' ? `${home}/Library/Caches` : `${home}/.cache`;
}

/**
 * Hashes a text into a cache file's name. A collision is harmless, because the file's header is
 * checked before use.
 */
function nameFor(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (hash * 31 + text.charCodeAt(index)) | 0;
  return `${hash >>> 0}.bytecode`;
}

/**
 * Returns the location and header of a script's cache file. `version` must change whenever the
 * script's text changes.
 */
export function cacheFor(sourcePath: string, version: string): Cache | undefined {
  const { env, versions, platform, arch, execPath, execArgv } = process;
  if (env.TSFIND_NO_CACHE || versions.bun || versions.deno) return undefined;
  const caches = userCaches();
  if (caches === undefined) return undefined;
  try {
    // The cache file's name includes no version number. So when tsfind or Node is upgraded in
    // place, the new cache file replaces the old one.
    const way = `${sourcePath} ${execPath} ${arch} ${execArgv} ${env.NODE_OPTIONS}`;
    // The size and modification time of Node's executable distinguish two builds of the same
    // release.
    const { size, mtimeMs } = statSync(execPath);
    const runtime = `${versions.node} ${versions.v8} ${platform} ${size} ${mtimeMs}`;
    const folder = `${caches}/tsfind`;
    return { folder, file: `${folder}/${nameFor(way)}`, header: `${way} ${runtime} ${version}\0` };
  } catch {
    return undefined;
  }
}

/**
 * Reads the first copy of the bytecode into `buffer`, and checks it against the second copy. The
 * second copy is read in small chunks, to touch less memory.
 */
function readBytecode(
  fd: number,
  size: number,
  header: string,
  buffer: Buffer,
): Buffer | undefined {
  const start = Buffer.byteLength(header);
  const length = (size - start) / 2;
  if (length <= 0 || !Number.isInteger(length)) return undefined;
  if (readSync(fd, buffer, 0, start, 0) !== start) return undefined;
  if (buffer.toString('utf8', 0, start) !== header) return undefined;
  if (readSync(fd, buffer, 0, length, start) !== length) return undefined;
  for (let done = 0; done < length; done += CHUNK_SIZE) {
    const count = Math.min(CHUNK_SIZE, length - done);
    if (readSync(fd, buffer, length, count, start + length + done) !== count) return undefined;
    if (buffer.compare(buffer, done, done + count, length, length + count) !== 0) return undefined;
  }
  return buffer.subarray(0, length);
}

/** Loads the cached bytecode into `buffer`. Bytecode that does not fit in the buffer is not loaded. */
export function load({ folder, file, header }: Cache, buffer: Buffer): Saved | undefined {
  try {
    // Trust only a private cache folder. In a shared folder, an attacker could rename some other
    // file of this user's so that it is loaded as the cache file.
    if (!isPrivateFolder(folder)) return undefined;
    // Without O_NONBLOCK, opening a FIFO would wait for a writer.
    const fd = openSync(file, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      const stats = fstatSync(fd);
      if (!stats.isFile() || !isPrivate(stats)) return undefined;
      const bytecode = readBytecode(fd, stats.size, header, buffer);
      return bytecode && { bytecode, isOld: Math.abs(Date.now() - stats.mtimeMs) > OLD_AFTER_MS };
    } finally {
      closeSync(fd);
    }
  } catch {
    return undefined;
  }
}

function isPrivateFolder(path: string): boolean {
  const stats = lstatSync(path);
  return stats.isDirectory() && isPrivate(stats);
}

const statIfThere = (path: string) => statSync(path, { throwIfNoEntry: false });

/**
 * Whether this user owns the directory. When running as root, also requires that root owns every
 * ancestor. Under sudo, HOME may be another user's home with a root-owned `.cache` in it.
 */
function mayWriteIn(path: string): boolean {
  if (user === undefined) return true;
  if (statSync(path).uid !== user) return false;
  return user !== 0 || dirname(path) === path || mayWriteIn(dirname(path));
}

/**
 * Creates the cache folder and, if needed, its parent, such as `.cache`. Never creates the home
 * directory.
 */
function makeFolder(folder: string): boolean {
  const caches = dirname(folder);
  if (!statIfThere(caches)) {
    if (caches === process.env.HOME || !mayWriteIn(dirname(caches))) return false;
    mkdirSync(caches, 0o700);
  }
  if (!mayWriteIn(caches)) return false;
  if (!statIfThere(folder)) mkdirSync(folder, 0o700);
  return isPrivateFolder(folder);
}

/**
 * Removes the oldest cache files to make room for a new file. Temporary files count too, since a
 * killed run may leave one behind.
 */
function removeOldest(folder: string): void {
  const files = readdirSync(folder)
    .filter((name) => /^\d+\.bytecode/.test(name))
    .map((name) => ({ name, time: lstatSync(`${folder}/${name}`).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { name } of files.slice(MAX_FILES - 1)) unlinkSync(`${folder}/${name}`);
}

/**
 * Saves a script's bytecode, and ignores any error. Exceeding `ulimit -f` does not kill the
 * process, because Node ignores SIGXFSZ.
 */
export function save({ folder, file, header }: Cache, script: Script): void {
  // The temporary name is random, because runs in different containers may share a home and a
  // process ID.
  const draft = `${file}.${Math.random().toString(36).slice(2)}`;
  try {
    if (!makeFolder(folder)) return;
    removeOldest(folder);
    const fd = openSync(draft, 'wx', 0o600);
    try {
      try {
        const bytecode = script.createCachedData();
        for (const part of [header, bytecode, bytecode]) writeFileSync(fd, part);
      } finally {
        closeSync(fd);
      }
      renameSync(draft, file);
    } catch {
      unlinkSync(draft);
    }
  } catch {
    // Ignore the failure to save the cache. The next search tries again.
  }
}
