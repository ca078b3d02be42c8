// Reads ignore files and git's own files. The reads go through the scanner's thread pool, like all
// other reads.
import { isAbsolute } from 'node:path';
import { TypeCode, typeOfMode } from '../model/entry';
import { ScanError } from '../model/errors';
import { BASIC_FIELDS, Field, fieldSet } from '../model/metadata';
import type { Task } from '../model/request';
import type { BlockState } from '../model/step-interface';
import { describeErrno, isShortage, isVanished } from '../system/errors';
import { locate, realPathOf } from '../system/paths';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import { TOO_LARGE_MESSAGE } from '../system/user-files';

const NOT_APPLIED = '; its rules are not applied';

const REASONS: Record<string, string> = {
  EINVAL: 'not a regular file',
  EFBIG: TOO_LARGE_MESSAGE,
};

/**
 * Joins two paths. Unlike `path.join`, this keeps `..`, which cannot be simplified after a symbolic
 * link.
 */
export function joinPath(directory: ByteString, path: ByteString): ByteString {
  return isAbsolute(path) || directory === '' ? path : `${directory.replace(/\/$/, '')}/${path}`;
}

/** The real path, with `/` as the separator on every system, as in git. */
export function realPath(path: ByteString): ByteString | undefined {
  const real = realPathOf(Buffer.from(path, 'latin1'));
  return process.platform === 'win32' ? real?.replaceAll('\\', '/') : real;
}

/**
 * The kind of file being read, which decides how errors are handled. If permission to read a
 * `userConfig` or `userRules` file is denied, as can happen under sudo, that is only a warning. A
 * `gitignore` file must not be a symbolic link.
 */
export type FileKind = 'userConfig' | 'userRules' | 'gitignore' | 'other';

/**
 * Reads the ignore files and git files that one scanned directory needs. Paths are absolute, or
 * relative to that directory.
 */
export class FileAccess {
  /** Whether rules may be missing, because a file could not be read. */
  hasFailed = false;

  constructor(
    private readonly state: BlockState,
    /** The warnings already given in this search, so that each repository does not repeat them. */
    private readonly warnings: Set<string>,
    /**
     * Whether the caller skips a directory whose ignore rules cannot be read. If true, every failed
     * read is reported as an error, never as a warning.
     */
    private readonly isStrict = false,
  ) {}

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
    this.hasFailed = true;
    const directory = this.state.block.top.path;
    const effect = this.isStrict
      ? `; without its rules, all in ${directory} is left alone`
      : NOT_APPLIED;
    this.report(this.displayPath(path), code, reason + effect, 'read');
  }

  /** Reports a warning, once in each search. `shown` is the path as the message displays it. */
  warn(shown: string, code: string, reason: string): void {
    const key = `${shown}\0${reason}`;
    if (!this.warnings.has(key)) this.report(shown, code, reason, 'rules');
    this.warnings.add(key);
  }

  private report(path: string, code: string, reason: string, operation: 'read' | 'rules'): void {
    const { state } = this;
    const error = new ScanError({ path, code, reason, operation, depth: state.block.top.depth });
    state.blockErrors ??= [];
    state.blockErrors.push({ before: 0, error });
  }

  /** Stats the paths, following links. A path that cannot be reached gets the type `unknown`. */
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

  *exists(path: ByteString): Task<boolean> {
    return (yield* this.stat(path))[0].type !== TypeCode.unknown;
  }

  /**
   * Reads a file. If the file may exist but cannot be read, returns the error's `code` for the
   * caller to handle. The only error that this method reports itself is a shortage of resources.
   */
  *tryRead(
    path: ByteString,
    follow: boolean,
  ): Task<{ text?: ByteString; code?: string; reason?: string }> {
    const { metadata, text } = yield {
      kind: follow ? 'readFollow' : 'read',
      names: [path],
      fields: BASIC_FIELDS,
    };
    const errno = metadata.error(0);
    if (errno === 0) return { text: text(0) };
    const failure = describeErrno(errno);
    if (isShortage(failure.code)) this.reportError(path, failure.code, failure.reason);
    return isVanished(errno) || failure.code === 'EISDIR' ? {} : failure;
  }

  /**
   * Returns a file's contents. Returns undefined if the file is missing, or after reporting why it
   * cannot be read.
   */
  *read(path: ByteString, kind: FileKind = 'other'): Task<ByteString | undefined> {
    const follow = kind !== 'gitignore';
    const { text, code, reason = '' } = yield* this.tryRead(path, follow);
    if (code === undefined || isShortage(code)) return text;
    if (
      (kind === 'userConfig' || kind === 'userRules') &&
      (code === 'EACCES' || code === 'EPERM')
    ) {
      // If the home directory is inaccessible, git warns about the user's ignore file but not about
      // the user's configuration file. So skip an unreachable configuration file silently.
      if (kind === 'userConfig' && !(yield* this.exists(path))) return undefined;
      if (this.isStrict) this.reportError(path, code, reason);
      else this.warn(this.displayPath(path), code, reason + NOT_APPLIED);
      return undefined;
    }
    // Accept a character device silently, since naming /dev/null is the usual way to disable one of
    // git's files.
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
