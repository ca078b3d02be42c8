import { TypeCode } from '../core/entry-type';
import { type Check, type Filter, Need, requireText, type Settings, textFilter } from './filter';
import { Glob } from './glob';
import { anyOf, mindsCase } from './text-check';

/** @internal */
export function directoriesOnly(check: Check): Check {
  return (listing, index) => listing.type(index) === TypeCode.dir && check(listing, index);
}

/**
 * A leading `./` or `/` means the root, and a trailing `/` a directory.
 * @internal
 */
export function pathGlob(pattern: string): (caseSensitive: boolean) => Check {
  const glob = new Glob(pattern.replace(/^(?:\.?\/)+/, '').replace(/(?<!\/)\/+$/, ''));
  return (caseSensitive) => {
    const check = glob.pathCheck(caseSensitive);
    return pattern.endsWith('/') ? directoriesOnly(check) : check;
  };
}

/** Entries whose whole path below the root matches any of these globs. Only `**` crosses a `/`. */
export function path(...patterns: string[]): Filter {
  requireText('a glob', patterns);
  const globs = patterns.map(pathGlob);
  return textFilter(`path(${patterns.join(', ')})`, Need.path, (settings: Settings) =>
    anyOf(globs.map((bind, at) => bind(mindsCase(patterns[at], settings)))),
  );
}
