// Serves requests with node:fs, by whole paths.

import { constants } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import type { Block } from '../model/block';
import { identityOf, sameIdentity } from '../model/directory';
import { Field, Metadata } from '../model/metadata';
import type { FileRequest, FileResponse, RequestKind, Task } from '../model/request';
import { errnoNamed, errnoOf } from '../system/errors';
import { finishAsync, type Pausing } from '../system/event-loop';
import { asPrefix, locate } from '../system/paths';
import { type ByteString, toByteString } from '../system/text';
import { MAX_FILE_SIZE } from '../system/user-files';
import { FileSystem, failedOnOneEntry } from './portable-calls';
import type { KnownDirectory } from './reader';

function errnoError(code: string): Error {
  return Object.assign(new Error(code), { errno: errnoNamed(code) });
}

function* readFile(fs: FileSystem, path: ByteString, follow: boolean): Pausing<never, ByteString> {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  const flags = constants.O_NONBLOCK | constants.O_NOCTTY | (follow ? 0 : constants.O_NOFOLLOW);
  const fd = yield* fs.open(path, flags);
  try {
    const stats = yield* fs.fstat(fd);
    if (!stats.isFile()) throw errnoError(stats.isDirectory() ? 'EISDIR' : 'EINVAL');
    const buffer = Buffer.allocUnsafe(16 * 1024);
    for (let text = ''; text.length <= MAX_FILE_SIZE; ) {
      const size = yield* fs.read(fd, buffer);
      if (size === 0) return text;
      text += buffer.toString('latin1', 0, size);
    }
    throw errnoError('EFBIG');
  } finally {
    yield* fs.close(fd);
  }
}

function* peek(fs: FileSystem, path: ByteString): Pausing<never, ByteString> {
  const stream = yield* fs.openDir(path, 1);
  try {
    return (yield* fs.nextEntry(stream)) ? '+' : '';
  } catch (error) {
    if (failedOnOneEntry(error)) return '+';
    throw error;
  } finally {
    yield* fs.closeDir(stream);
  }
}

// biome-ignore lint/suspicious/noConfusingVoidType: some operations give no text
type Operation = (fs: FileSystem, path: ByteString) => Pausing<never, ByteString | void>;

/** For the requests that give no metadata. */
const OPERATIONS: Record<Exclude<RequestKind, 'lstat' | 'stat' | 'device'>, Operation> = {
  readLink: (fs, path) => fs.readLink(path),
  read: (fs, path) => readFile(fs, path, false),
  readFollow: (fs, path) => readFile(fs, path, true),
  peek,
  mayRead: (fs, path) => fs.access(path, constants.R_OK),
  mayWrite: (fs, path) => fs.access(path, constants.W_OK),
  unlink: (fs, path) => fs.remove(path, false),
  removeDirectory: (fs, path) => fs.remove(path, true),
};

/** `prefix` is the path, with its separator, of the directory that holds the request's names. */
export function* respondByPath(
  fs: FileSystem,
  prefix: ByteString,
  { kind, names, fields }: FileRequest,
  isCancelled: () => boolean = () => false,
): Pausing<never, FileResponse> {
  const metadata = Metadata.empty(fields, names.length);
  const texts: ByteString[] = [];
  for (let row = 0; row < names.length && !isCancelled(); row++) {
    const path = isAbsolute(names[row]) ? names[row] : prefix + names[row];
    try {
      if (kind === 'lstat' || kind === 'stat' || kind === 'device')
        yield* fs.statInto(metadata, row, path, kind === 'stat');
      else texts[row] = (yield* OPERATIONS[kind](fs, path)) ?? '';
    } catch (error) {
      metadata.set(row, Field.error, errnoOf(error));
    }
  }
  return { metadata, text: (row) => texts[row] ?? '' };
}

/** A directory, and those between it and its root. */
export interface Route extends KnownDirectory {
  readonly path: ByteString;
  readonly parent: Route | undefined;
}

/** Throws if a directory on the route has been replaced, as by a link. */
function* checkRoute(fs: FileSystem, route: Route): Pausing<never> {
  for (let up: Route | undefined = route; up; up = up.parent) {
    const stats = yield* fs.stat(up.path, up.follow);
    if (!stats.isDirectory()) throw errnoError('ENOTDIR');
    if (up.mustBeSame && !sameIdentity(identityOf(stats), up.identity)) throw errnoError('ESTALE');
  }
}

/** node:fs cannot unlink relative to an open directory. The best it can do is to look just before. */
export function* respondAlong(
  fs: FileSystem,
  route: Route,
  request: FileRequest,
  isCancelled: () => boolean,
): Pausing<never, FileResponse> {
  const { kind, names, fields } = request;
  try {
    if (kind === 'unlink' || kind === 'removeDirectory') yield* checkRoute(fs, route);
  } catch (error) {
    const metadata = Metadata.empty(fields, names.length);
    for (const row of names.keys()) metadata.set(row, Field.error, errnoOf(error));
    return { metadata, text: () => '' };
  }
  return yield* respondByPath(fs, asPrefix(route.path), request, isCancelled);
}

/** Runs a task on a block of one entry, outside any scan. */
export async function runTaskByPath(block: Block, task: Task): Promise<void> {
  const fs = new FileSystem(false);
  const directory = block.directory(0);
  const prefix = locate(directory.base, toByteString(directory.prefix) || `.${sep}`);
  for (let next = task.next(); !next.done; ) {
    const kind = block.followed && next.value.kind === 'lstat' ? 'stat' : next.value.kind;
    next = task.next(await finishAsync(respondByPath(fs, prefix, { ...next.value, kind })));
  }
}
