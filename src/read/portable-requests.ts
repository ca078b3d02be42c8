// Serves file requests, such as a stat or an unlink, by calling node:fs with full paths.

import { constants } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import type { Block } from '../model/block';
import { identityOf, sameIdentity } from '../model/directory';
import { Field, Metadata } from '../model/metadata';
import type { FileRequest, FileResponse, Range, RequestKind, Task } from '../model/request';
import { errnoError, errnoNamed, errnoOf, isVanished } from '../system/errors';
import { finishAsync, type Pausing } from '../system/event-loop';
import { asPrefix, locate } from '../system/paths';
import { type ByteString, toByteString } from '../system/text';
import { FileSystem, failedOnOneEntry, fillRow } from './portable-calls';
import { readRange, readWhole } from './portable-contents';
import type { KnownDirectory } from './reader';
import { inTurn } from './shortage';

function* peek(fs: FileSystem, path: ByteString): Pausing<never, ByteString> {
  if (fs.isIntercepted) return (yield* fs.readNames(path)).length > 0 ? '+' : '';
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

/**
 * Renames unless the new path exists. node:fs has no atomic call for this, so the check comes just
 * before the rename.
 */
function* renameWithoutReplacing(
  fs: FileSystem,
  path: ByteString,
  newPath: ByteString,
): Pausing<never> {
  try {
    yield* fs.stat(newPath, false);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    return yield* fs.rename(path, newPath);
  }
  throw errnoError('EEXIST');
}

const OPENING: readonly RequestKind[] = ['read', 'readFollow', 'peek'];
const REMOVALS: readonly RequestKind[] = ['unlink', 'removeDirectory', 'rename'];

// biome-ignore lint/suspicious/noConfusingVoidType: some operations give no text
type PathOperation = (fs: FileSystem, path: ByteString) => Pausing<never, ByteString | void>;

/**
 * Maps each kind of request to its implementation. `rename` and the requests that return metadata
 * are handled separately, in `respondByPath`.
 */
const OPERATIONS: Record<
  Exclude<RequestKind, 'lstat' | 'stat' | 'device' | 'readRange' | 'rename'>,
  PathOperation
> = {
  readLink: (fs, path) => fs.readLink(path),
  read: (fs, path) => readWhole(fs, path, false),
  readFollow: (fs, path) => readWhole(fs, path, true),
  peek,
  mayRead: (fs, path) => fs.access(path, constants.R_OK),
  mayWrite: (fs, path) => fs.access(path, constants.W_OK),
  unlink: (fs, path) => fs.remove(path, false),
  removeDirectory: (fs, path) => fs.remove(path, true),
};

export function responseOf(
  metadata: Metadata,
  texts: readonly (ByteString | Buffer)[],
): FileResponse {
  return {
    metadata,
    text: (row) => texts[row]?.toString('latin1') ?? '',
    bytes(row) {
      const text = texts[row] ?? '';
      return typeof text === 'string' ? Buffer.from(text, 'latin1') : text;
    },
  };
}

/**
 * Serves a file request by calling node:fs with the full path of each name in the request. `prefix`
 * is the path of the directory that holds those names, and ends with a separator.
 */
export function* respondByPath(
  fs: FileSystem,
  prefix: ByteString,
  { kind, names, fields, range, newName = '' }: FileRequest,
  isCancelled: () => boolean = () => false,
): Pausing<never, FileResponse> {
  const metadata = Metadata.empty(fields, names.length);
  const texts: (ByteString | Buffer)[] = [];
  const holding = <Result>(work: Pausing<never, Result>) => (fs.isBlocking ? work : inTurn(work));
  const pathOf = (name: ByteString): ByteString => (isAbsolute(name) ? name : prefix + name);
  for (let row = 0; row < names.length && !isCancelled(); row++) {
    const path = pathOf(names[row]);
    try {
      if (kind === 'lstat' || kind === 'stat' || kind === 'device') {
        yield* fs.statInto(metadata, row, path, kind === 'stat');
      } else if (kind === 'readRange') {
        const { bytes, stats } = yield* holding(readRange(fs, path, range as Range));
        texts[row] = bytes;
        fillRow(metadata, row, stats);
      } else if (kind === 'rename') {
        yield* renameWithoutReplacing(fs, path, pathOf(newName));
      } else {
        const operation = OPERATIONS[kind](fs, path);
        texts[row] = (yield* OPENING.includes(kind) ? holding(operation) : operation) ?? '';
      }
    } catch (error) {
      metadata.set(row, Field.error, errnoOf(error));
    }
  }
  return responseOf(metadata, texts);
}

/** A directory, linked to its ancestors up to the search's root. */
export interface DirectoryChain extends KnownDirectory {
  readonly path: ByteString;
  readonly parent: DirectoryChain | undefined;
}

/**
 * Returns an errno if any directory in the chain has been moved or replaced, for example by a link.
 * Otherwise returns 0.
 */
function* checkChain(fs: FileSystem, chain: DirectoryChain): Pausing<never, number> {
  try {
    for (let up: DirectoryChain | undefined = chain; up; up = up.parent) {
      const stats = yield* fs.stat(up.path, up.follow);
      if (!stats.isDirectory()) return errnoNamed('ENOTDIR');
      if (up.mustBeSame && !sameIdentity(identityOf(stats), up.identity))
        return errnoNamed('ENOTDIR');
    }
    return 0;
  } catch (error) {
    // Report a missing directory as ENOTDIR. A removal would treat ENOENT as success, but the
    // directory may only have moved, with the entry still in it.
    return isVanished(errnoOf(error)) ? errnoNamed('ENOTDIR') : errnoOf(error);
  }
}

/**
 * Serves a file request. node:fs can remove a file only by its path, not relative to an open
 * directory. So before a removal, this function checks that no directory on that path has been
 * moved or replaced.
 */
export function* respondAlong(
  fs: FileSystem,
  chain: DirectoryChain,
  request: FileRequest,
  isCancelled: () => boolean,
): Pausing<never, FileResponse> {
  const { kind, names, fields } = request;
  const errno = REMOVALS.includes(kind) ? yield* checkChain(fs, chain) : 0;
  if (errno === 0) return yield* respondByPath(fs, asPrefix(chain.path), request, isCancelled);
  const metadata = Metadata.empty(fields, names.length);
  for (const row of names.keys()) metadata.set(row, Field.error, errno);
  return responseOf(metadata, []);
}

/** Runs a task's file requests through node:fs, without a scan. `block` must hold one entry. */
export async function runTaskByPath(block: Block, task: Task): Promise<void> {
  const fs = new FileSystem(false);
  const directory = block.directory(0);
  const prefix = locate(directory.base, toByteString(directory.prefix) || `.${sep}`);
  for (let next = task.next(); !next.done; ) {
    const kind = block.followed && next.value.kind === 'lstat' ? 'stat' : next.value.kind;
    next = task.next(await finishAsync(respondByPath(fs, prefix, { ...next.value, kind })));
  }
}
