// The system calls of the portable engine.
import fs, { type BigIntStats, type Dir, type Dirent } from 'node:fs';
import { type Identity, identityOf } from '../model/directory';
import { Field, fieldsIn, type Metadata, nanosecondsOf, secondsOf } from '../model/metadata';
import { errnoOf } from '../system/errors';
import { type Callback, calledBack, type Pausing } from '../system/event-loop';
import { isFsIntercepted } from '../system/host';
import {
  asBuffer,
  type ByteString,
  fromByteString,
  hasInvalidBytes,
  isAscii,
  toByteString,
} from '../system/text';

type Call<Result> = Pausing<never, Result>;

const EXACT = { bigint: true } as const;
const WITH_TYPES = { withFileTypes: true, encoding: 'latin1' } as const;
const AS_BYTES = { withFileTypes: true, encoding: 'buffer' as BufferEncoding } as const;

const READ_FIELD: Record<number, (stats: BigIntStats) => number | bigint> = {
  [Field.error]: () => 0,
  [Field.mode]: (stats) => stats.mode,
  [Field.size]: (stats) => stats.size,
  [Field.uid]: (stats) => stats.uid,
  [Field.gid]: (stats) => stats.gid,
  [Field.links]: (stats) => stats.nlink,
  [Field.device]: (stats) => stats.dev,
  [Field.inodeHigh]: (stats) => identityOf(stats).inodeHigh,
  [Field.inodeLow]: (stats) => identityOf(stats).inodeLow,
  [Field.modified]: (stats) => secondsOf(stats.mtimeNs),
  [Field.modifiedNanoseconds]: (stats) => nanosecondsOf(stats.mtimeNs),
  [Field.changed]: (stats) => secondsOf(stats.ctimeNs),
  [Field.changedNanoseconds]: (stats) => nanosecondsOf(stats.ctimeNs),
  [Field.accessed]: (stats) => secondsOf(stats.atimeNs),
  [Field.accessedNanoseconds]: (stats) => nanosecondsOf(stats.atimeNs),
  [Field.born]: (stats) =>
    secondsOf(stats.birthtimeNs) > 0 ? secondsOf(stats.birthtimeNs) : Number.NaN,
  [Field.bornNanoseconds]: (stats) => nanosecondsOf(stats.birthtimeNs),
  [Field.specialDevice]: (stats) => stats.rdev,
  [Field.blockSize]: (stats) => stats.blksize,
  [Field.blocks]: (stats) => stats.blocks,
};

export function fillRow(metadata: Metadata, row: number, stats: BigIntStats): void {
  for (const field of fieldsIn(metadata.fields))
    metadata.set(row, field, Number(READ_FIELD[field](stats)));
}

/**
 * Converts a name to a byte string. A replacement for node:fs may return text even when asked for a
 * Buffer.
 */
export function bytesOf(name: string | Buffer): ByteString {
  return typeof name === 'string' ? toByteString(name) : name.toString('latin1');
}

/** The functions of node:fs as generators, so that code is written once for blocking and asynchronous scans. */
export class FileSystem {
  constructor(
    readonly isBlocking: boolean,
    /**
     * Whether the host program has replaced node:fs. A replacement may accept only text paths, and
     * may ignore an encoding.
     */
    readonly isIntercepted = isFsIntercepted(),
  ) {}

  stat(path: ByteString, follow: boolean): Call<BigIntStats> {
    return this.call(
      () => (follow ? fs.statSync : fs.lstatSync)(this.fsPath(path), EXACT),
      (done) => (follow ? fs.stat : fs.lstat)(this.fsPath(path), EXACT, done),
    );
  }

  /** Stats `path`, and stores the resulting fields or the errno in one row of `metadata`. */
  *statInto(metadata: Metadata, row: number, path: ByteString, follow: boolean): Call<void> {
    try {
      fillRow(metadata, row, yield* this.stat(path, follow));
    } catch (error) {
      metadata.set(row, Field.error, errnoOf(error));
    }
  }

  *readLink(path: ByteString): Call<ByteString> {
    const target = yield* this.call<Buffer>(
      () => fs.readlinkSync(this.fsPath(path), 'buffer'),
      (done) => fs.readlink(this.fsPath(path), 'buffer', done),
    );
    return bytesOf(target);
  }

  access(path: ByteString, mode: number): Call<void> {
    return this.call(
      () => fs.accessSync(this.fsPath(path), mode),
      (done) => fs.access(this.fsPath(path), mode, done),
    );
  }

  remove(path: ByteString, isDirectory: boolean): Call<void> {
    return this.call(
      () => (isDirectory ? fs.rmdirSync : fs.unlinkSync)(this.fsPath(path)),
      (done) =>
        isDirectory ? fs.rmdir(this.fsPath(path), done) : fs.unlink(this.fsPath(path), done),
    );
  }

  rename(path: ByteString, newPath: ByteString): Call<void> {
    return this.call(
      () => fs.renameSync(this.fsPath(path), this.fsPath(newPath)),
      (done) => fs.rename(this.fsPath(path), this.fsPath(newPath), done),
    );
  }

  /**
   * Lists a directory. The names are byte strings (Latin-1), unless the host program has replaced
   * node:fs. In that case the caller must convert each name with `bytesOf`.
   */
  readEntries(path: ByteString): Call<Dirent[]> {
    const options = this.isIntercepted ? AS_BYTES : WITH_TYPES;
    return this.call(
      () => fs.readdirSync(this.fsPath(path), options),
      (done) => fs.readdir(this.fsPath(path), options, done),
    );
  }

  *readNames(path: ByteString): Call<ByteString[]> {
    const names = yield* this.call<Buffer[]>(
      () => fs.readdirSync(this.fsPath(path), 'buffer'),
      (done) => fs.readdir(this.fsPath(path), 'buffer', done),
    );
    return names.map(bytesOf);
  }

  openDir(path: ByteString, bufferSize: number): Call<Dir> {
    // Node accepts the encoding 'buffer', though its typings do not say so. Bun returns no entry
    // types with 'buffer', so Bun gets Latin-1.
    const encoding = (process.versions.bun ? 'latin1' : 'buffer') as BufferEncoding;
    const options = { encoding, bufferSize };
    const exactPath = Buffer.from(path, 'latin1');
    return this.call(
      () => fs.opendirSync(exactPath, options),
      (done) => fs.opendir(exactPath, options, done),
    );
  }

  nextEntry(stream: Dir): Call<Dirent | null> {
    return this.call(
      () => stream.readSync(),
      (done) => stream.read(done),
    );
  }

  closeDir(stream: Dir): Call<void> {
    return this.call(
      () => stream.closeSync(),
      (done) => stream.close(done),
    );
  }

  open(path: ByteString, flags: number): Call<number> {
    return this.call(
      () => fs.openSync(this.fsPath(path), flags),
      (done) => fs.open(this.fsPath(path), flags, done),
    );
  }

  read(fd: number, buffer: Buffer, position: number): Call<number> {
    return this.call(
      () => fs.readSync(fd, buffer, 0, buffer.length, position),
      (done) => fs.read(fd, buffer, 0, buffer.length, position, done),
    );
  }

  /** Returns the device and inode at a path, using a blocking stat. */
  identityAt(path: ByteString): Identity {
    // A stat with plain numbers is much cheaper than a stat with bigints, and is nearly always
    // exact.
    const { dev, ino } = fs.statSync(this.fsPath(path));
    if (!Number.isSafeInteger(ino) || ino < 0)
      return identityOf(fs.statSync(this.fsPath(path), EXACT));
    return { device: dev, inodeHigh: Math.floor(ino / 2 ** 32), inodeLow: ino | 0 };
  }

  /**
   * Converts a path for node:fs, which encodes a string as UTF-8. A non-ASCII byte string must
   * usually be passed as a Buffer.
   */
  private fsPath(path: ByteString): string | Buffer {
    if (isAscii(path)) return path;
    const text = this.isIntercepted ? fromByteString(path) : undefined;
    return text !== undefined && !hasInvalidBytes(text) ? text : asBuffer(path);
  }

  /**
   * Makes the blocking or the asynchronous form of a call. The latter uses callbacks, since
   * fs.promises is slower.
   */
  private *call<Result>(
    blocking: () => Result,
    start: (done: Callback<Result>) => void,
  ): Call<Result> {
    if (this.isBlocking) return blocking();
    return yield* calledBack<Result>(start);
  }
}

/**
 * Whether a directory read failed only because Node could not look up an entry's type. If a file
 * system lists names without types, Node stats each entry, and one failed stat fails the whole
 * read. Those stats also fail if the directory's path was given as a Buffer.
 */
export function failedOnOneEntry(error: unknown): boolean {
  const { syscall, code } = error as NodeJS.ErrnoException;
  return syscall === 'lstat' || code === 'ERR_INVALID_ARG_TYPE';
}
