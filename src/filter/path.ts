import { TypeCode } from '../core/entry-type';
import { anyOf, type Selector } from '../core/selection';
import { type Filter, Need, requireText, type Settings, textFilter } from './filter';
import { Glob } from './glob';
import { mindsCase } from './text-check';

/**
 * A pattern that ends in `/` matches only directories.
 * @internal
 */
export function restricted(pattern: string, select: Selector): Selector {
  if (!pattern.endsWith('/')) return select;
  return (block, indexes) => select(block, block.ofTypes(1 << TypeCode.dir, indexes));
}

/**
 * A leading `./` or `/` means the root. A trailing `/` is left to `restricted`.
 * @internal
 */
export function pathGlob(pattern: string): Glob {
  return new Glob(pattern.replace(/^(?:\.?\/)+/, '').replace(/(?<!\/)\/+$/, ''));
}

/** Entries whose whole path below the root matches any of these globs. Only `**` crosses a `/`. */
export function path(...patterns: string[]): Filter {
  requireText('a glob', patterns);
  const globs = patterns.map(pathGlob);
  return textFilter(`path(${patterns.join(', ')})`, Need.path, (settings: Settings) =>
    anyOf(
      globs.map((glob, at) =>
        restricted(patterns[at], glob.pathSelector(mindsCase(patterns[at], settings))),
      ),
    ),
  );
}
