// Splits, joins and resolves paths, which are byte strings here.

import { type BigIntStats, lstatSync, realpathSync } from 'node:fs';
import { dirname, parse, resolve, sep } from 'node:path';
import { asBuffer, type ByteString } from './text';

/** The prefix for a path that starts with a dash, which a command would otherwise read as an option. */
export const DASH_GUARD = `.${sep}`;

/** A search root's path as printed, split into the parent's path and the final name. */
export interface RootPath {
  readonly parent: ByteString;
  readonly name: ByteString;
  /**
   * The text that is printed between `parent` and the names of the root's entries. For the root
   * `a/b`, `parent` is `a/` and `segment` is `b/`.
   */
  readonly segment: ByteString;
}

/** The root when none is given: the working directory, whose entries are printed with no prefix. */
export const IMPLIED_ROOT: RootPath = { parent: '', name: '.', segment: '' };

/**
 * Ends a directory's path with a separator, if one is needed. On Windows, a bare drive such as `C:`
 * gets no separator.
 */
export function asPrefix(directory: ByteString): ByteString {
  const isComplete =
    directory === '' || directory.endsWith(sep) || (sep !== '/' && /^[a-z]:$/i.test(directory));
  return isComplete ? directory : directory + sep;
}

export function splitRoot(given: ByteString): RootPath {
  const typed = given.replaceAll('/', sep);
  // A file system's root, such as `/` or `C:\`, keeps its trailing separator. Without the
  // separator, the path would mean something else.
  const top = parse(typed).root;
  let end = typed.length;
  while (end > top.length && typed[end - 1] === sep) end--;
  if (end === top.length) return { parent: '', name: top, segment: asPrefix(top) };

  let start = end;
  while (start > top.length && typed[start - 1] !== sep) start--;
  const name = typed.slice(start, end);
  const guard = typed.startsWith('-') ? DASH_GUARD : '';
  return { parent: guard + typed.slice(0, start), name, segment: name + sep };
}

/**
 * Whether `path` is `directory` or lies below it. The comparison is textual, so both should be real
 * paths.
 */
export function isWithin(path: ByteString, directory: ByteString): boolean {
  return path === directory || path.startsWith(asPrefix(directory));
}

/** Returns the ancestor directories in a path, innermost first. */
export function ancestorsOf(path: ByteString): ByteString[] {
  const ancestors: ByteString[] = [];
  for (let inner = path; dirname(inner) !== inner; inner = dirname(inner))
    ancestors.push(dirname(inner));
  return ancestors;
}

/** Joins `base` and a relative path, for a search that treats `base` as its working directory. */
export function locate(base: ByteString, path: ByteString): ByteString {
  return base === '' || path === '' || parse(path).root ? path : asPrefix(base) + path;
}

/** Like `locate`, but returns a Buffer, so that node:fs accepts any bytes. */
export function locateForFs(base: ByteString, path: ByteString): Buffer {
  return Buffer.from(locate(base, path), 'latin1');
}

/**
 * Makes `path` absolute, relative to `directory`. A leading `..` is resolved as text, so
 * `directory` must contain no symbolic links. A later `..`, as in `a/../b`, is kept, since `a` may
 * be a link.
 */
export function absolutePath(directory: ByteString, path: ByteString): ByteString {
  // Windows simplifies `..` as text before following links, so `resolve` is exact there.
  if (sep !== '/') return resolve(directory, path);
  if (path === '') return path;
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  const firstName = names.findIndex((name) => name !== '..');
  const leading = names.splice(0, firstName < 0 ? names.length : firstName);
  const start = resolve(path.startsWith('/') ? '/' : directory, ...leading);
  const whole = [start === '/' ? '' : start, ...names].join('/');
  return whole === '' || /\/\.?$/.test(path) ? `${whole}/` : whole;
}

/** Returns the metadata at a path without following a final link, or undefined if the lookup fails. */
export function statAt(path: ByteString): BigIntStats | undefined {
  try {
    return lstatSync(asBuffer(path), { bigint: true });
  } catch {
    return undefined;
  }
}

function resolveLinks(path: Buffer): ByteString {
  return realpathSync.native(path, 'latin1');
}

/** Returns the absolute path with all links resolved, or undefined if the path cannot be resolved. */
export function realPathOf(path: Buffer): ByteString | undefined {
  try {
    return resolveLinks(path);
  } catch {
    return undefined;
  }
}

/**
 * The real path of the directory that a search starts from. Throws if that directory no longer
 * exists.
 */
export function realDirectory(base: ByteString): ByteString {
  return resolveLinks(Buffer.from(base || '.', 'latin1'));
}

/**
 * The extensions that make a file executable on Windows, in lower case and in the order that
 * Windows tries them.
 */
export function programExtensions(): string[] {
  return (process.env.PATHEXT || '.COM;.EXE;.BAT;.CMD')
    .split(';')
    .map((extension) => extension.trim().toLowerCase())
    .filter((extension) => /^\.[^\\/]+$/.test(extension));
}
