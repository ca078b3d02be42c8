// Makes the file system calls for a glob that was given the `fs` option, or whose host program
// intercepts node:fs.
import nodeFs, { type Dirent, type Stats } from 'node:fs';
import type { Identity } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { NamedEntry } from '../model/packing';
import { MADE_UP_DEVICE } from '../read/reader';
import { errnoNamed, errnoOf } from '../system/errors';
import { type Callback, calledBack, type Pausing } from '../system/event-loop';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import type { FileSystemAdapter } from './options';

type Call<Result> = Pausing<never, Result>;

/**
 * Returns an error's errno, or EIO. An error from a custom `fs` function may lack a number, or even
 * a code.
 */
export function errnoIn(error: unknown): number {
  try {
    return errnoOf(error);
  } catch {
    return errnoNamed('EIO');
  }
}

/**
 * Returns an entry's type code: `file`, `dir`, or `pipe` for everything else. Glob matching does
 * not need to tell the other types apart.
 */
function typeOf(entry: Dirent | Stats): number {
  if (entry.isFile()) return TypeCode.file;
  return entry.isDirectory() ? TypeCode.dir : TypeCode.pipe;
}

export class Adapter {
  private readonly identities = new Map<string, Identity>();

  constructor(
    private readonly fs: FileSystemAdapter,
    private readonly isBlocking: boolean,
  ) {}

  /** Reads a directory, and returns its entries in byte order. */
  *entries(path: ByteString): Call<NamedEntry[]> {
    const found = yield* this.call<Dirent[]>('readdir', path, { withFileTypes: true });
    return found
      .map((entry) => ({
        name: toByteString(entry.name),
        type: entry.isSymbolicLink() ? TypeCode.link : typeOf(entry),
      }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Returns the type code of the entry at this path, following symbolic links. */
  *type(path: ByteString): Call<number> {
    return typeOf(yield* this.call<Stats>('stat', path));
  }

  /**
   * Resolves a path, or returns it unchanged on failure: a virtual directory may be known only to
   * `readdir`.
   */
  *realPath(path: ByteString): Call<ByteString> {
    try {
      return toByteString(yield* this.call<string>('realpath', path));
    } catch {
      return path;
    }
  }

  /**
   * Invents a device and inode for a directory, since a custom `fs` may have no inodes. Each real
   * path gets its own number.
   */
  identityOf(realPath: ByteString): Identity {
    const { identities } = this;
    const identity = identities.get(realPath) ?? {
      device: MADE_UP_DEVICE,
      inodeHigh: 0,
      inodeLow: identities.size + 1,
    };
    identities.set(realPath, identity);
    return identity;
  }

  private *call<Result>(
    name: 'readdir' | 'realpath' | 'stat',
    path: ByteString,
    ...options: object[]
  ): Call<Result> {
    const key = this.isBlocking ? (`${name}Sync` as const) : name;
    const owner = this.fs[key] ? this.fs : nodeFs;
    const start = (...last: Callback<Result>[]): Result =>
      Reflect.apply(owner[key] as () => Result, owner, [fromByteString(path), ...options, ...last]);
    if (this.isBlocking) return start();
    return yield* calledBack<Result>(start);
  }
}
