// Filters on an entry's own name.
import { OptionError } from '../core/errors';
import { anyOf } from '../core/selection';
import { type Filter, Need, requireText, textFilter } from './filter';
import { Glob } from './glob';
import { composed, limitLength, mindsCase, textSelector } from './text-check';

function parseExtension(text: string): string {
  limitLength(text);
  const bare = text.trim().replace(/^\*?\./, '');
  if (bare === '' || /[/*]/.test(bare)) {
    throw new OptionError('expected extensions such as jpg, .jpg, tar.gz or jpg,png');
  }
  return `.${composed(bare)}`;
}

/** Names that end in any of these extensions, in any letter case: `jpg`, `.jpg`, `*.jpg`, `jpg,png`. */
export function ext(...extensions: string[]): Filter {
  requireText('an extension', extensions);
  const suffixes = extensions.flatMap((list) => list.split(',')).map(parseExtension);
  return textFilter(`ext(${suffixes.join(', ')})`, Need.name, ({ caseSensitive = false }) =>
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
  for (const text of texts) limitLength(text);
  return textFilter(`contains(${texts.join(', ')})`, Need.name, (settings) =>
    anyOf(
      texts.map((text) =>
        textSelector(
          [{ text: composed(text), placement: 'anywhere' }],
          mindsCase(text, settings, false),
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
  return textFilter(`name(${patterns.join(', ')})`, Need.name, (settings) =>
    anyOf(globs.map((glob, at) => glob.nameSelector(mindsCase(patterns[at], settings)))),
  );
}
