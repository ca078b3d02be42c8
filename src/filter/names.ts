// Filters on an entry's name, or on its path below the root.

import type { Block } from '../model/block';
import { TypeCode } from '../model/entry';
import { anyOf, type Selector, selectorOf } from '../model/selection';
import { requireText } from '../model/validation';
import { OptionError } from '../system/errors';
import { interruptibly } from '../system/signals';
import { Cost, type Filter, type FilterOptions, textFilter } from './filter';
import { Glob } from './glob';
import {
  checkLength,
  comparableName,
  comparablePath,
  flagsFor,
  isCaseSensitive,
  textSelector,
  toNfc,
} from './matching';

function parseExtension(text: string): string {
  checkLength(text);
  const bare = text.trim().replace(/^\*?\./, '');
  if (bare === '' || /[/*]/.test(bare)) {
    throw new OptionError('expected extensions such as jpg, .jpg, tar.gz or jpg,png');
  }
  return `.${toNfc(bare)}`;
}

/** Names with any of these extensions, in any letter case: `jpg`, `.jpg`, `*.jpg`, `jpg,png`. */
export function ext(...extensions: string[]): Filter {
  requireText('an extension', extensions);
  const suffixes = extensions.flatMap((list) => list.split(',')).map(parseExtension);
  return textFilter(`ext(${suffixes.join(', ')})`, Cost.name, ({ caseSensitive = false }) =>
    textSelector(
      suffixes.map((text) => ({ text, placement: 'extension' })),
      caseSensitive,
    ),
  );
}

function refuseSlashes(patterns: string[]): void {
  if (patterns.some((pattern) => pattern.includes('/')))
    throw new OptionError('a name has no "/"; use --path');
}

/** Names that contain any of these texts, literally. */
export function contains(...texts: string[]): Filter {
  requireText('some text', texts);
  refuseSlashes(texts);
  for (const text of texts) checkLength(text);
  return textFilter(`contains(${texts.join(', ')})`, Cost.name, (options) =>
    anyOf(
      texts.map((text) =>
        textSelector(
          [{ text: toNfc(text), placement: 'anywhere' }],
          isCaseSensitive(text, options, false),
        ),
      ),
    ),
  );
}

/** Names that match any of these globs as a whole. */
export function name(...patterns: string[]): Filter {
  requireText('a glob', patterns);
  refuseSlashes(patterns);
  const globs = patterns.map((pattern) => new Glob(pattern));
  return textFilter(`name(${patterns.join(', ')})`, Cost.name, (options) =>
    anyOf(globs.map((glob, at) => glob.nameSelector(isCaseSensitive(patterns[at], options)))),
  );
}

/**
 * A pattern that ends in `/` matches only directories.
 * @internal
 */
export function restrictToDirectories(pattern: string, select: Selector): Selector {
  if (!pattern.endsWith('/')) return select;
  return (block, indexes) => select(block, block.ofTypes(1 << TypeCode.dir, indexes));
}

/**
 * A leading `./` or `/` means the root. A trailing `/` is left to `restrictToDirectories`.
 * @internal
 */
export function pathGlob(pattern: string): Glob {
  return new Glob(pattern.replace(/^(?:\.?\/)+/, '').replace(/(?<!\/)\/+$/, ''));
}

/** Entries whose whole path below the root matches any of these globs. Only `**` crosses a `/`. */
export function path(...patterns: string[]): Filter {
  requireText('a glob', patterns);
  const globs = patterns.map(pathGlob);
  return textFilter(`path(${patterns.join(', ')})`, Cost.path, (options: FilterOptions) =>
    anyOf(
      globs.map((glob, at) =>
        restrictToDirectories(
          patterns[at],
          glob.pathSelector(isCaseSensitive(patterns[at], options)),
        ),
      ),
    ),
  );
}

function compile(pattern: string | RegExp, options: FilterOptions): RegExp {
  // The flags `g` and `y` would make each match start where the last one ended.
  if (pattern instanceof RegExp)
    return new RegExp(toNfc(pattern.source), pattern.flags.replace(/[gy]/g, ''));
  requireText('a regular expression', [pattern]);
  checkLength(pattern);
  try {
    return new RegExp(toNfc(pattern), flagsFor(isCaseSensitive(pattern, options)));
  } catch (error) {
    const cause = (error as Error).message.split(': ').pop()?.toLowerCase();
    const hint = pattern.startsWith('*') ? 'for a glob, use --name' : 'for plain text, use --match';
    throw new OptionError(`not a regular expression (${cause}); ${hint}`);
  }
}

/** False if the expression has too few choices for a match to take long. */
function mayBacktrackFar({ source }: RegExp): boolean {
  const syntax = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|(?<=\()\?/gs, '');
  const count = (pattern: RegExp): number => syntax.match(pattern)?.length ?? 0;
  return count(/\)[*+{]/g) > 0 || count(/[*+{]/g) > 2 || count(/[?(]/g) > 8;
}

function regexFilter(
  label: string,
  cost: number,
  pattern: string | RegExp,
  subject: (block: Block, index: number) => string,
): Filter {
  compile(pattern, {});
  return textFilter(`${label}(${pattern})`, cost, (options) => {
    const compiled = compile(pattern, options);
    if (!mayBacktrackFar(compiled))
      return selectorOf((block, index) => compiled.test(subject(block, index)));
    return (block, indexes) => {
      const subjects = indexes.map((index) => subject(block, index));
      return interruptibly(() => indexes.filter((_, at) => compiled.test(subjects[at])));
    };
  });
}

/** Names in which the expression matches anywhere. A RegExp keeps its own flags. */
export function regex(pattern: string | RegExp): Filter {
  return regexFilter('regex', Cost.name, pattern, comparableName);
}

/** Entries in whose path below the root the expression matches anywhere. */
export function pathRegex(pattern: string | RegExp): Filter {
  return regexFilter('pathRegex', Cost.path, pattern, comparablePath);
}
