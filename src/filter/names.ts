// The filters that match an entry's name, or its path below the root, against strings and globs.

import { type List, textsIn } from '../model/validation';
import { OptionError } from '../system/errors';
import { Cost, Filter, type FilterOptions } from './filter';
import { checkedAlternatives, type Glob, literalGlob, parseGlob } from './glob';
import { checkLength, isCaseSensitive, toNfc } from './matching';

/** @internal */
export function globFilter(
  label: string,
  cost: number,
  bind: (options: FilterOptions) => Glob[],
): Filter {
  return new Filter(label, { kind: 'globs', cost, bind });
}

function parseExtension(text: string): string {
  checkLength(text);
  const bare = text.trim().replace(/^\*?\./, '');
  if (bare === '' || /[/*]/.test(bare)) {
    throw new OptionError('expected extensions such as jpg, .jpg, tar.gz or jpg,png');
  }
  return `.${toNfc(bare)}`;
}

function refuseSlashes(patterns: string[]): void {
  if (patterns.some((pattern) => pattern.includes('/')))
    throw new OptionError('a name has no "/"; use --path');
}

/**
 * Matches names with any of these extensions, in any letter case: `jpg`, `.jpg`, `*.jpg`,
 * `jpg,png`.
 */
export function ext(...extensions: List<string>): Filter {
  const suffixes = textsIn('an extension', extensions)
    .flatMap((list) => list.split(','))
    .map(parseExtension);
  return globFilter(`ext(${suffixes.join(', ')})`, Cost.name, ({ caseSensitive = false }) =>
    suffixes.map((text) => literalGlob({ text, placement: 'extension' }, caseSensitive)),
  );
}

/** Matches names that contain any of these texts. The texts have no wildcards. */
export function contains(...texts: List<string>): Filter {
  const all = textsIn('some text', texts);
  refuseSlashes(all);
  for (const text of all) checkLength(text);
  return globFilter(`contains(${all.join(', ')})`, Cost.name, (options) =>
    all.map((text) =>
      literalGlob(
        { text: toNfc(text), placement: 'anywhere' },
        isCaseSensitive(text, options, false),
      ),
    ),
  );
}

function wildcardFilter(subject: 'name' | 'path', globs: readonly string[]): Filter {
  const alternatives = globs.flatMap(checkedAlternatives);
  return globFilter(`${subject}(${globs.join(', ')})`, Cost[subject], (options) =>
    alternatives.flatMap((text) => parseGlob(text, subject, isCaseSensitive(text, options))),
  );
}

/** Matches entries whose whole name matches any of these globs. */
export function name(...patterns: List<string>): Filter {
  const globs = textsIn('a glob', patterns);
  refuseSlashes(globs);
  return wildcardFilter('name', globs);
}

/**
 * Matches entries whose whole path below the root matches any of these globs. Only `**` crosses a
 * `/`. Directories that cannot lead to a match are not opened.
 */
export function path(...patterns: List<string>): Filter {
  return wildcardFilter('path', textsIn('a glob', patterns));
}
