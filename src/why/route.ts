import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { realPathOf } from '../core/real-path';
import { encode, fromByteString } from '../core/text';

function real(path: string): string {
  const found = realPathOf(encode(path));
  return found === undefined ? resolve(path) : fromByteString(found);
}

/** Where the entry itself is: only the links that lead to it are resolved. */
function placeOf(path: string): string {
  return /^\.{0,2}$/.test(basename(path)) ? real(path) : join(real(dirname(path)), basename(path));
}

function namesBelow(root: string, path: string): string[] | undefined {
  const between = relative(root, path);
  const names = between.split(sep).filter(Boolean);
  return names[0] === '..' || isAbsolute(between) ? undefined : names;
}

/** The names that lead from a root to a path: as the two are spelled, or else as they really lie. */
export function routeFrom(root: string, path: string): string[] | undefined {
  // After a link, `..` does not undo the name before it.
  const isPlain = (text: string): boolean => !/[^./][^/]*\/+\.\.(?:\/|$)/.test(text);
  const asSpelled = isPlain(root) && isPlain(path) ? namesBelow(root, path) : undefined;
  return (
    asSpelled ?? (placeOf(root) === placeOf(path) ? [] : namesBelow(real(root), placeOf(path)))
  );
}
