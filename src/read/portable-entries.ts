// Gets names and types out of node:fs, whose own handling of odd names and missing types falls short.
import fs, { type Dir, type Dirent } from 'node:fs';
import { TypeCode } from '../core/entry-type';
import type { NamedEntry } from '../core/names';
import { type ByteString, isAscii, toByteString } from '../core/text';
import { call, type FsSteps } from './fs-steps';
import { fsPath } from './portable-metadata';

const PIECE_ENTRIES = 4096;

function typeOf(entry: Dirent<string | Buffer>): number {
  if (entry.isFile()) return TypeCode.file;
  if (entry.isDirectory()) return TypeCode.dir;
  // On Windows Node calls every reparse point a link, a cloud drive's folders too. A stat tells them apart.
  if (entry.isSymbolicLink())
    return process.platform === 'win32' ? TypeCode.unknown : TypeCode.link;
  if (entry.isFIFO()) return TypeCode.pipe;
  if (entry.isSocket()) return TypeCode.socket;
  if (entry.isCharacterDevice()) return TypeCode.char;
  return entry.isBlockDevice() ? TypeCode.block : TypeCode.unknown;
}

function toNamedEntry(entry: Dirent<string | Buffer>): NamedEntry {
  const { name } = entry;
  return {
    name: typeof name === 'string' ? toByteString(name) : name.toString('latin1'),
    type: typeOf(entry),
  };
}

/**
 * Where a file system gives no types, Node stats each entry, and one failure loses all of them. It
 * also fails to join a name to a path that was given as bytes.
 */
export function failedOnOneEntry(error: unknown): boolean {
  const { syscall, code } = error as NodeJS.ErrnoException;
  return syscall === 'lstat' || code === 'ERR_INVALID_ARG_TYPE';
}

function* readWithTypes(path: ByteString, found: NamedEntry[]): FsSteps<void> {
  const asText = { withFileTypes: true } as const;
  const entries = yield* call<Dirent[]>(
    () => fs.readdirSync(fsPath(path), asText),
    (done) => fs.readdir(fsPath(path), asText, done),
  );
  const names = entries.map((entry) => entry.name).join('');
  if (!names.includes('\ufffd')) {
    const areBytes = isAscii(names);
    for (const entry of entries)
      found.push(areBytes ? { name: entry.name, type: typeOf(entry) } : toNamedEntry(entry));
    return;
  }

  // A Buffer for each name is exact but slow, so it is the second choice.
  const asBytes = { withFileTypes: true, encoding: 'buffer' } as const;
  const exactPath = Buffer.from(path, 'latin1');
  const exact = yield* call<Dirent<Buffer>[]>(
    () => fs.readdirSync(exactPath, asBytes),
    (done) => fs.readdir(exactPath, asBytes, done),
  );
  for (const entry of exact) found.push(toNamedEntry(entry));
}

export function* readWhole(path: ByteString, found: NamedEntry[]): FsSteps<void> {
  try {
    return yield* readWithTypes(path, found);
  } catch (error) {
    if (!failedOnOneEntry(error)) throw error;
  }
  const names = yield* call<ByteString[]>(
    () => fs.readdirSync(fsPath(path), 'latin1'),
    (done) => fs.readdir(fsPath(path), 'latin1', done),
  );
  for (const name of names) found.push({ name, type: TypeCode.unknown });
}

export function openStream(path: ByteString, bufferSize = 1024): FsSteps<Dir> {
  // Node accepts 'buffer' here, though its types do not say so.
  const options = { encoding: 'buffer' as BufferEncoding, bufferSize };
  const exactPath = Buffer.from(path, 'latin1');
  return call(
    () => fs.opendirSync(exactPath, options),
    (done) => fs.opendir(exactPath, options, done),
  );
}

/** Adds a piece to `entries`, which so keeps what came before an error. Says whether more follow. */
export function* readPiece(stream: Dir, entries: NamedEntry[]): FsSteps<boolean> {
  while (entries.length < PIECE_ENTRIES) {
    const entry = yield* call<Dirent | null>(
      () => stream.readSync(),
      (done) => stream.read(done),
    );
    if (!entry) return false;
    entries.push(toNamedEntry(entry));
  }
  return true;
}
