// The user's cache of V8 bytecode. Any failure here costs only time, so none is reported.
//
// V8 checks little more than its own version and the source's length. Damaged bytecode, or that of
// another build of Node, crashes V8. So a file has a header that names the runtime and the source,
// and then the bytecode twice: comparing two copies is quicker than loading a module with a checksum.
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
  /** The search that saved the bytecode may have been an unusual one, so a later search adds its own. */
  readonly isOld: boolean;
}

const MAX_FILES = 16;
const OLD_AFTER_MS = 24 * 60 * 60 * 1000;
const CHUNK_SIZE = 32 * 1024;
const WRITABLE_BY_OTHERS = 0o022;

/** Windows has no owners or modes to check. There the profile's access list keeps others out. */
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

/** Two texts with one name only replace each other's file, since the header decides. */
function nameFor(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (hash * 31 + text.charCodeAt(index)) | 0;
  return `${hash >>> 0}.bytecode`;
}

/** `version` must change whenever the text at `sourcePath` does. */
export function cacheFor(sourcePath: string, version: string): Cache | undefined {
  const { env, versions, platform, arch, execPath, execArgv } = process;
  if (env.TSFIND_NO_CACHE || versions.bun || versions.deno) return undefined;
  const caches = userCaches();
  if (caches === undefined) return undefined;
  try {
    // An upgrade in place keeps the name, and so replaces the old file.
    const way = `${sourcePath} ${execPath} ${arch} ${execArgv} ${env.NODE_OPTIONS}`;
    // The size and the time tell apart two builds of one release.
    const { size, mtimeMs } = statSync(execPath);
    const runtime = `${versions.node} ${versions.v8} ${platform} ${size} ${mtimeMs}`;
    const folder = `${caches}/tsfind`;
    return { folder, file: `${folder}/${nameFor(way)}`, header: `${way} ${runtime} ${version}\0` };
  } catch {
    return undefined;
  }
}

/** Reads the first copy into `buffer`, and the rest of the file in small parts that reuse their pages. */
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

/** Overwrites `buffer`. Bytecode that does not fit there is not loaded. */
export function load({ folder, file, header }: Cache, buffer: Buffer): Saved | undefined {
  try {
    // The owner of the folder could move another file of this user's into place.
    if (!isPrivateFolder(folder)) return undefined;
    // Opening a FIFO would otherwise wait for a writer.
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

/** Under sudo, HOME may still be another user's, and root may own a `.cache` there already. */
function mayWriteIn(path: string): boolean {
  if (user === undefined) return true;
  if (statSync(path).uid !== user) return false;
  return user !== 0 || dirname(path) === path || mayWriteIn(dirname(path));
}

/** Makes at most the folder and its parent, such as `.cache`, and never the home. */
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

/** Leaves room for one more file. Drafts count too, since a killed run may have left one. */
function removeOldest(folder: string): void {
  const files = readdirSync(folder)
    .filter((name) => /^\d+\.bytecode/.test(name))
    .map((name) => ({ name, time: lstatSync(`${folder}/${name}`).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { name } of files.slice(MAX_FILES - 1)) unlinkSync(`${folder}/${name}`);
}

/** Node ignores SIGXFSZ, so a limit on the size of files is an error like any other. */
export function save({ folder, file, header }: Cache, script: Script): void {
  // Runs in containers may share a home and a process ID.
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
    // The next search tries again.
  }
}
