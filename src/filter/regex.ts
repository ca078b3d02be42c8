// Filters by regular expression.

import type { Block } from '../model/block';
import { selectorOf } from '../model/selection';
import { requireText } from '../model/validation';
import { OptionError } from '../system/errors';
import { interruptibly } from '../system/signals';
import { Cost, type Filter, type FilterOptions, textFilter } from './filter';
import {
  checkLength,
  comparableName,
  comparablePath,
  isCaseSensitive,
  POSIX_CLASSES,
  toNfc,
} from './matching';

/**
 * Translates escaped punctuation and POSIX classes, which other regex dialects allow, into
 * JavaScript syntax.
 */
function translate(source: string): string {
  const unescapePunctuation = (text: string): string =>
    text.replace(/\\(.)/gs, (whole, character) =>
      /[ -/:-@[-`{-~]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : whole,
    );
  const withPosixClasses = (text: string): string =>
    text.replace(/\[:([a-z]+):\]/g, (whole, name) =>
      Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name] : whole,
    );
  return unescapePunctuation(source).replace(
    /\[((?:\[:[a-z]+:\]|[^\]])*)\]/g,
    (_, inside) => `[${withPosixClasses(inside)}]`,
  );
}

function compile(pattern: string | RegExp, options: FilterOptions): RegExp {
  // The flags `g` and `y` would make each match start where the last one ended.
  if (pattern instanceof RegExp)
    return new RegExp(toNfc(pattern.source), pattern.flags.replace(/[gy]/g, ''));
  requireText('a regular expression', [pattern]);
  checkLength(pattern);
  const source = toNfc(pattern).replace(/^\(\?i\)/, '');
  const flags = !pattern.startsWith('(?i)') && isCaseSensitive(pattern, options) ? 'su' : 'sui';
  let failure = '';
  // Try the pattern as typed first, so that a valid JavaScript regular expression keeps its
  // meaning.
  for (const attempt of [() => source, () => translate(source)]) {
    try {
      return new RegExp(attempt(), flags);
    } catch (error) {
      failure = (error as Error).message;
    }
  }
  const hint = pattern.startsWith('*') ? 'for a glob, use --name' : 'for plain text, use --match';
  throw new OptionError(
    `not a regular expression (${failure.split(': ').pop()?.toLowerCase()}); ${hint}`,
  );
}

/** Whether matching could take very long. False if the expression has few quantifiers and groups. */
function mayBacktrackFar({ source }: RegExp): boolean {
  const syntax = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|(?<=\()\?/gs, '');
  const count = (pattern: RegExp): number => syntax.match(pattern)?.length ?? 0;
  return count(/\)[*+{]/g) > 0 || count(/[*+{]/g) > 2 || count(/[?(]/g) > 8;
}

/**
 * Returns a test that throws if the regex engine gives up. After too much backtracking Bun reports
 * "no match", which would silently lose a result.
 */
function exactTest(compiled: RegExp): (text: string) => boolean {
  if (!process.versions.bun) return (text) => compiled.test(text);
  // The added alternative matches at the end of any text, so this expression returns null only if
  // Bun's regex engine gave up.
  const certain = new RegExp(`(?:${compiled.source})|(?![^])()`, compiled.flags);
  return (text) => {
    const match = certain.exec(text);
    if (!match) throw new Error(`the regular expression backtracks too far on ${text}`);
    return match.at(-1) === undefined;
  };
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
    const test = exactTest(compiled);
    return (block, indexes) => {
      const subjects = indexes.map((index) => subject(block, index));
      return interruptibly(() => indexes.filter((_, at) => test(subjects[at])));
    };
  });
}

/**
 * Matches entries whose name contains a match of the regular expression. A RegExp keeps its own
 * flags.
 */
export function regex(pattern: string | RegExp): Filter {
  return regexFilter('regex', Cost.name, pattern, comparableName);
}

/** Matches entries whose path below the root contains a match of the regular expression. */
export function pathRegex(pattern: string | RegExp): Filter {
  return regexFilter('pathRegex', Cost.path, pattern, comparablePath);
}
