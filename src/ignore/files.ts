// File access for ignore files and git's own files. It goes through the pool, like all other
// reading.
import { isAbsolute } from 'node:path';
import { TypeCode, typeOfMode } from '../model/entry';
import { ScanError } from '../model/errors';
import { BASIC_FIELDS, Field, fieldSet } from '../model/metadata';
import type { Task } from '../model/request';
import type { BlockState } from '../model/step';
import { describeErrno, isVanished } from '../system/errors';
import { locate, realPathOf } from '../system/paths';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import { TOO_LARGE_MESSAGE } from '../system/user-files';

const REASONS: Record<string, string> = {
  EINVAL: 'not a regular file',
  EFBIG: TOO_LARGE_MESSAGE,
};

/** Unlike `path.join`, it keeps `..`, since removing it would be wrong after a link. */
export function joinPath(directory: ByteString, path: ByteString): ByteString {
  return isAbsolute(path) || directory === '' ? path : `${directory.replace(/\/$/, '')}/${path}`;
}

/** The real path, with `/` as the separator on every system, as in git. */
export function realPath(path: ByteString): ByteString | undefined {
  const real = realPathOf(Buffer.from(path, 'latin1'));
  return process.platform === 'win32' ? real?.replaceAll('\\', '/') : real;
}

export function getEnv(name: string): ByteString | undefined {
  const value = process.env[name];
  return value && toByteString(value);
}

/** Takes paths that are absolute, or relative to the one directory of a block. */
export class FileAccess {
  constructor(private readonly state: BlockState) {}

  /** The path as a system call needs it: absolute, or relative to the working directory. */
  locate(path: ByteString): ByteString {
    return locate(this.state.block.top.base, toByteString(this.displayPath(path)));
  }

  displayPath(path: ByteString): string {
    return isAbsolute(path)
      ? fromByteString(path)
      : this.state.block.top.pathOf(fromByteString(path));
  }

  reportError(path: ByteString, code: string, reason: string): void {
    const { state } = this;
    state.blockErrors ??= [];
    const details = {
      code,
      reason: `${reason}; its rules are not applied`,
      depth: state.block.top.depth,
    };
    const error = new ScanError({ ...details, path: this.displayPath(path), operation: 'read' });
    state.blockErrors.push({ before: 0, error });
  }

  /** Follows links. The type is `unknown` for a path that cannot be reached. */
  *stat(...paths: ByteString[]): Task<{ type: number; device: number }[]> {
    const { metadata } = yield {
      kind: 'stat',
      names: paths,
      fields: BASIC_FIELDS | fieldSet(Field.device),
    };
    return paths.map((_, row) => ({
      type: typeOfMode(metadata.get(row, Field.mode)),
      device: metadata.get(row, Field.device),
    }));
  }

  /** Returns undefined if there is no such file, or after reporting an error. */
  *read(path: ByteString, follow = true): Task<ByteString | undefined> {
    const { metadata, text } = yield {
      kind: follow ? 'readFollow' : 'read',
      names: [path],
      fields: BASIC_FIELDS,
    };
    const errno = metadata.error(0);
    if (errno === 0) return text(0);
    const { code, reason } = describeErrno(errno);
    if (isVanished(errno) || code === 'EISDIR') return undefined;
    // Naming /dev/null is the usual way to turn one of git's files off.
    if (code === 'EINVAL' && (yield* this.stat(path))[0].type === TypeCode.char) return undefined;
    const isLink = code === 'ELOOP' && !follow;
    this.reportError(
      path,
      code,
      isLink ? 'a link, which git does not follow here' : (REASONS[code] ?? reason),
    );
    return undefined;
  }
}
