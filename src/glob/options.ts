// The options, their defaults, and the checks for callers that have no type checker.
import type * as nodeFs from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ScanError } from '../model/errors';
import { isFileUrl } from '../model/validation';
import { OptionError } from '../system/errors';

/** Stand-ins for functions of `node:fs`. Node's own serves for any that is left out. */
export type FileSystemAdapter = Partial<
  Pick<typeof nodeFs, 'readdir' | 'readdirSync' | 'realpath' | 'realpathSync' | 'stat' | 'statSync'>
>;

export interface GlobOptions {
  /** Gives absolute paths. The default is false. */
  absolute?: boolean;
  /** Reads `{a,b}` and `{1..9}` as alternatives. The default is true. */
  braceExpansion?: boolean;
  /** The default is true. */
  caseSensitiveMatch?: boolean;
  /** What patterns and results are relative to. The default is the working directory. */
  cwd?: string | URL;
  /** Logs how the patterns were understood, in a form that may change. */
  debug?: boolean;
  /** How many levels of directories below `cwd` are entered. The default is all. */
  deep?: number;
  /** Lets wildcards match a leading dot. The default is false. */
  dot?: boolean;
  /** Lets a pattern that matches a directory match all below it. The default is true. */
  expandDirectories?: boolean;
  /** Reads `+(a|b)` and the like as extglobs. The default is true. */
  extglob?: boolean;
  /** If false, links are neither followed nor listed. The default is true. */
  followSymbolicLinks?: boolean;
  /** Directories are read through these functions. */
  fs?: FileSystemAdapter;
  /** Leaves out what git ignores. The default is false. */
  gitignore?: boolean;
  /** If false, `**` is `*`. The default is true. */
  globstar?: boolean;
  /** Patterns for what is left out. A directory that matches is not entered. */
  ignore?: string | readonly string[];
  /** Is told of what was skipped. To end the search with the error, return `'halt'`. */
  onError?: (error: ScanError) => unknown;
  /** Lists only directories, whatever `onlyFiles` says. The default is false. */
  onlyDirectories?: boolean;
  /** If false, directories are listed too. The default is true. */
  onlyFiles?: boolean;
  /** @deprecated Give the patterns as the first argument. */
  patterns?: string | readonly string[];
  /** Ends the search, which then gives what it has found so far. */
  signal?: AbortSignal;
}

/** @internal */
export interface Settings
  extends Required<Omit<GlobOptions, 'fs' | 'onError' | 'signal'>>,
    Pick<GlobOptions, 'fs' | 'onError' | 'signal'> {
  /** Absolute. */
  cwd: string;
  patterns: readonly string[];
  ignore: readonly string[];
}

function check(isValid: boolean, what: string, expected: string): void {
  if (!isValid) throw new OptionError(`${what} must be ${expected}`);
}

/** Leaves out empty items, as in `[isWanted && 'a']`, and those with a NUL, which no path has. */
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
