import fs, { constants, type Dirent, type Stats } from 'node:fs';
import { isAbsolute } from 'node:path';
import { errnoNamed, errnoOf } from '../core/errors';
import { Field, Metadata } from '../core/metadata';
import { type FileRequest, type FileResponse, MAX_FILE_SIZE } from '../core/request';
import type { ByteString } from '../core/text';
import { call, type FsSteps } from './fs-steps';
import { failedOnOneEntry, openStream } from './portable-entries';
import { fetchRow, fsPath } from './portable-metadata';

function failure(code: string): Error {
  return Object.assign(new Error(code), { errno: errnoNamed(code) });
}

function* readToEnd(fd: number): FsSteps<ByteString> {
  const stats = yield* call<Stats>(
    () => fs.fstatSync(fd),
    (done) => fs.fstat(fd, done),
  );
  if (!stats.isFile()) throw failure(stats.isDirectory() ? 'EISDIR' : 'EINVAL');
  const room = Buffer.allocUnsafe(16 * 1024);
  for (let text = ''; text.length <= MAX_FILE_SIZE; ) {
    const size = yield* call<number>(
      () => fs.readSync(fd, room),
      (done) => fs.read(fd, room, 0, room.length, null, done),
    );
    if (size === 0) return text;
    text += room.toString('latin1', 0, size);
  }
  throw failure('EFBIG');
}

function* readFile(path: ByteString, follow: boolean): FsSteps<ByteString> {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  const flags = constants.O_NONBLOCK | constants.O_NOCTTY | (follow ? 0 : constants.O_NOFOLLOW);
  const fd = yield* call<number>(
    () => fs.openSync(fsPath(path), flags),
    (done) => fs.open(fsPath(path), flags, done),
  );
  try {
    return yield* readToEnd(fd);
  } finally {
    yield* call<void>(
      () => fs.closeSync(fd),
      (done) => fs.close(fd, done),
    );
  }
}

function* peek(path: ByteString): FsSteps<ByteString> {
  const stream = yield* openStream(path, 1);
  try {
    const entry = yield* call<Dirent | null>(
      () => stream.readSync(),
      (done) => stream.read(done),
    );
    return entry ? '+' : '';
  } catch (error) {
    if (failedOnOneEntry(error)) return '+';
    throw error;
  } finally {
    yield* call<void>(
      () => stream.closeSync(),
      (done) => stream.close(done),
    );
  }
}

function fetchText(kind: FileRequest['kind'], path: ByteString): FsSteps<ByteString> {
  if (kind === 'peek') return peek(path);
  if (kind !== 'readLink') return readFile(path, kind === 'readFollow');
  return call(
    () => fs.readlinkSync(fsPath(path), 'latin1'),
    (done) => fs.readlink(fsPath(path), 'latin1', done),
  );
}

/** Answers for the names in the directory whose path, with its separator, is `prefix`. */
export function* respondByPath(
  prefix: ByteString,
  { kind, names, fields }: FileRequest,
  isCancelled: () => boolean = () => false,
): FsSteps<FileResponse> {
  const metadata = Metadata.empty(fields, names.length);
  const texts: ByteString[] = [];
  for (let row = 0; row < names.length && !isCancelled(); row++) {
    const path = isAbsolute(names[row]) ? names[row] : prefix + names[row];
    try {
      if (kind === 'stat' || kind === 'lstat' || kind === 'device')
        yield* fetchRow(metadata, row, path, kind === 'stat');
      else texts[row] = yield* fetchText(kind, path);
    } catch (error) {
      metadata.set(row, Field.error, errnoOf(error));
    }
  }
  return { metadata, text: (row) => texts[row] ?? '' };
}
