// The glob options, their defaults, and their validation at run time.
import type * as nodeFs from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ScanError } from '../model/errors';
import { isFileUrl } from '../model/validation';
import { OptionError } from '../system/errors';

/** Replacements for functions of `node:fs`. Node's own function is used for any that is left out. */
export type FileSystemAdapter = Partial<
  Pick<typeof nodeFs, 'readdir' | 'readdirSync' | 'realpath' | 'realpathSync' | 'stat' | 'statSync'>
>;

export interface GlobOptions {
  /** Whether results are absolute paths. The default is false. */
  absolute?: boolean;
  /** Whether `{a,b}` and `{1..9}` are expanded as alternatives. The default is true. */
  braceExpansion?: boolean;
  /** Whether patterns are case-sensitive. The default is true. */
  caseSensitiveMatch?: boolean;
  /** The directory that patterns and results are relative to. The default is the working directory. */
  cwd?: string | URL;
  /** Whether to log how the patterns were parsed. The format of the log may change. */
  debug?: boolean;
  /** How many levels of directories below `cwd` are entered. By default there is no limit. */
  deep?: number;
  /** Whether wildcards match a leading dot. The default is false. */
  dot?: boolean;
  /**
   * Whether a pattern that matches a directory also matches everything below it. The default is
   * true.
   */
  expandDirectories?: boolean;
  /** Whether extended globs such as `+(a|b)` are recognized. The default is true. */
  extglob?: boolean;
  /**
   * Whether symbolic links are followed. If false, links are not listed either. The default is
   * true.
   */
  followSymbolicLinks?: boolean;
  /** Custom file system functions through which directories are read. */
  fs?: FileSystemAdapter;
  /** Whether to leave out the files that git ignores. The default is false. */
  gitignore?: boolean;
  /**
   * Whether `**` matches any number of directories. If false, it acts like `*`. The default is
   * true.
   */
  globstar?: boolean;
  /** Patterns for the paths to leave out. A directory that matches is not entered. */
  ignore?: string | readonly string[];
  /**
   * Called with the error for each path that is skipped. Return `'halt'` to end the search with the
   * error.
   */
  onError?: (error: ScanError) => unknown;
  /** Whether only directories are listed. This option overrides `onlyFiles`. The default is false. */
  onlyDirectories?: boolean;
  /** Whether only files are listed. If false, directories are listed too. The default is true. */
  onlyFiles?: boolean;
  /** @deprecated Give the patterns as the first argument. */
  patterns?: string | readonly string[];
  /** Aborting this signal ends the search, which then returns the paths found so far. */
  signal?: AbortSignal;
}

/** @internal */
export interface Settings
  extends Required<Omit<GlobOptions, 'fs' | 'onError' | 'signal'>>,
    Pick<GlobOptions, 'fs' | 'onError' | 'signal'> {
  /** The absolute path of the directory that patterns are relative to. */
  cwd: string;
  patterns: readonly string[];
  ignore: readonly string[];
}

function check(isValid: boolean, what: string, expected: string): void {
  if (!isValid) throw new OptionError(`${what} must be ${expected}`);
}

/**
 * Validates a list of patterns. Drops falsy items, so callers can write `[isWanted && 'a']`. Also
 * drops any pattern that contains a NUL, since no path can contain one.
 */
function patternList(what: string, given: unknown): string[] {
  const list = (Array.isArray(given) ? given : [given]).filter(Boolean);
  const areStrings = list.every((item) => typeof item === 'string');
  check(areStrings, what, 'a string or an array of strings');
  return list.filter((pattern) => !pattern.includes('\0'));
}

function directoryOf(cwd: unknown): string {
  const path = isFileUrl(cwd) ? fileURLToPath(cwd.href) : cwd;
  check(typeof path === 'string' && !path.includes('\0'), 'cwd', 'a path or a file URL');
  return resolve(path as string);
}

function checkAdapter(fs: FileSystemAdapter): void {
  check(typeof fs === 'object', 'fs', 'an object');
  for (const name of ['readdir', 'realpath', 'stat'] as const) {
    for (const key of [name, `${name}Sync`] as const)
      check(!fs[key] || typeof fs[key] === 'function', `fs.${key}`, 'a function');
  }
}

/** @internal */
export function settingsOf(
  first: string | readonly string[] | GlobOptions,
  second: GlobOptions | undefined,
): Settings {
  const hasPatterns = typeof first === 'string' || Array.isArray(first);
  const isObject = typeof first === 'object' && first !== null;
  check(hasPatterns || isObject, 'the patterns', 'a string or an array of strings');
  if (second?.patterns)
    throw new OptionError('Cannot pass patterns as both an argument and an option');
  const options = (hasPatterns ? (second ?? {}) : first) as GlobOptions;
  check(typeof options === 'object', 'the options', 'an object');

  const { fs, onError, signal } = options;
  const deep = options.deep ?? Number.POSITIVE_INFINITY;
  check(typeof deep === 'number' && !Number.isNaN(deep), 'deep', 'a number');
  check(!onError || typeof onError === 'function', 'onError', 'a function');
  check(!signal || typeof signal.addEventListener === 'function', 'signal', 'an AbortSignal');
  if (fs) checkAdapter(fs);
  return {
    patterns: patternList('the patterns', hasPatterns ? first : (options.patterns ?? '**/*')),
    ignore: patternList('ignore', options.ignore),
    cwd: directoryOf(options.cwd || process.cwd()),
    deep: Math.round(deep),
    absolute: options.absolute ?? false,
    braceExpansion: options.braceExpansion ?? true,
    caseSensitiveMatch: options.caseSensitiveMatch ?? true,
    debug: options.debug ?? false,
    dot: options.dot ?? false,
    expandDirectories: options.expandDirectories ?? true,
    extglob: options.extglob ?? true,
    followSymbolicLinks: options.followSymbolicLinks ?? true,
    gitignore: options.gitignore ?? false,
    globstar: options.globstar ?? true,
    onlyDirectories: options.onlyDirectories ?? false,
    onlyFiles: options.onlyFiles ?? true,
    fs,
    onError,
    signal,
  };
}
