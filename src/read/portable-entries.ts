// Gets names and types out of node:fs, whose own handling of odd names and missing types falls short.
import fs, { type Dir, type Dirent } from 'node:fs';
import { mapped } from '../core/arrays';
import type { NamedEntry } from '../core/block';
import { TypeCode } from '../core/entry-type';
import { type ByteString, isAscii } from '../core/text';
import { call, type FsSteps } from './fs-steps';
import { fsPath } from './portable-metadata';

const PIECE_ENTRIES = 4096;
const WITH_TYPES = { withFileTypes: true, encoding: 'latin1' } as const;

function typeOf(entry: Dirent): number {
  if (entry.isFile()) return TypeCode.file;
  if (entry.isDirectory()) return TypeCode.dir;
  // On Windows Node calls every reparse point a link, a cloud drive's directories too. A stat tells them apart.
  if (entry.isSymbolicLink())
    return process.platform === 'win32' ? TypeCode.unknown : TypeCode.link;
  if (entry.isFIFO()) return TypeCode.pipe;
  if (entry.isSocket()) return TypeCode.socket;
  if (entry.isCharacterDevice()) return TypeCode.char;
  return entry.isBlockDevice() ? TypeCode.block : TypeCode.unknown;
}

/**
 * Where a file system gives no types, Node stats each entry, and one failure loses all of them. It
 * also fails to join a name to a path that was given as bytes.
 */
export function failedOnOneEntry(error: unknown): boolean {
  const { syscall, code } = error as NodeJS.ErrnoException;
  return syscall === 'lstat' || code === 'ERR_INVALID_ARG_TYPE';
}

/**
 * Names come as Latin-1, which keeps their bytes. Where Node had to look a type up, it gives another
 * class of entry, and has then looked for the name as if it were text: perhaps at another file.
 */
function toNamedEntry(entry: Dirent): NamedEntry {
  const { name } = entry;
  const isTypeSure = entry.constructor === fs.Dirent || isAscii(name);
  return { name, type: isTypeSure ? typeOf(entry) : TypeCode.unknown };
}

export function* readWhole(path: ByteString): FsSteps<NamedEntry[]> {
  const where = fsPath(path);
  try {
    const entries = yield* call<Dirent[]>(
      () => fs.readdirSync(where, WITH_TYPES),
      (done) => fs.readdir(where, WITH_TYPES, done),
    );
    return mapped(entries, toNamedEntry);
  } catch (error) {
    if (!failedOnOneEntry(error)) throw error;
  }
  const names = yield* call<ByteString[]>(
    () => fs.readdirSync(where, 'latin1'),
    (done) => fs.readdir(where, 'latin1', done),
  );
  return names.map((name) => ({ name, type: TypeCode.unknown }));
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
    entries.push({
      name: (entry.name as unknown as Buffer).toString('latin1'),
      type: typeOf(entry),
    });
  }
  return true;
}
