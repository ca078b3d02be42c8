import { parse, sep } from 'node:path';
import { DASH_GUARD } from './folder';
import type { ByteString } from './text';

const SEPARATORS = sep === '/' ? '/' : '/\\';

/** A root as it is printed, cut where its name starts. */
export interface RootPath {
  readonly parent: ByteString;
  readonly name: ByteString;
  /** What stands between `parent` and the names of the root's entries. */
  readonly segment: ByteString;
}

/** With no root typed, paths have nothing in front. */
export const IMPLIED_ROOT: RootPath = { parent: '', name: '.', segment: '' };

export function splitRoot(typed: ByteString): RootPath {
  // The top of a file system keeps its separator, without which it would mean something else.
  const top = parse(typed).root;
  let end = typed.length;
  while (end > top.length && SEPARATORS.includes(typed[end - 1])) end--;
  if (end === top.length) return { parent: '', name: top, segment: top };

  let start = end;
  while (start > top.length && !SEPARATORS.includes(typed[start - 1])) start--;
  const name = typed.slice(start, end);
  const guard = typed.startsWith('-') ? DASH_GUARD : '';
  return { parent: guard + typed.slice(0, start), name, segment: name + sep };
}

/** Where a path is, for a search that behaves as if started in `base`. */
export function locate(base: ByteString, path: ByteString): ByteString {
  return base === '' || path === '' || parse(path).root ? path : base + sep + path;
}
