// Case sensitivity and Unicode normalization, which all kinds of pattern share.

import type { Block } from '../model/block';
import { OptionError } from '../system/errors';
import { isAscii } from '../system/text';

const MAX_PATTERN_LENGTH = 4096;

const CASE_PROPERTY = /^\\[pP]\{(?:\w+=)?(?:L[lut]|(?:Lower|Upper|Title)\w*)\}/;
const ESCAPE = /\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Z]|.)/gsu;

/** The members of each POSIX character class, written for use inside `[]` in a regular expression. */
export const POSIX_CLASSES: Record<string, string> = {
  alnum: '\\p{Alphabetic}\\p{Nd}',
  alpha: '\\p{Alphabetic}',
  ascii: '\\p{ASCII}',
  blank: '\\t\\p{Zs}',
  cntrl: '\\p{Cc}',
  digit: '\\p{Nd}',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
  lower: '\\p{Lowercase}',
  print: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}',
  punct: '\\p{P}\\p{S}',
  space: '\\p{White_Space}',
  upper: '\\p{Uppercase}',
  word: '_\\p{Alphabetic}\\p{M}\\p{Nd}',
  xdigit: '\\p{Hex_Digit}',
};

export function checkLength(pattern: string): void {
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw new OptionError(`a pattern may have ${MAX_PATTERN_LENGTH} characters at most`);
}

/** Patterns and names are both normalized to NFC, in which `é` is one character. */
export function toNfc(text: string): string {
  return isAscii(text) ? text : text.normalize('NFC');
}

export function comparableName(block: Block, index: number): string {
  return block.isAscii(index) ? block.name(index) : toNfc(block.name(index));
}

export function comparablePath(block: Block, index: number): string {
  return toNfc(block.pathBelowRoot(index));
}

/**
 * Implements smart case. By default, a pattern is case-sensitive if it contains a capital letter
 * that is not part of an escape such as `\W`. A character class for one case, such as `[:upper:]`,
 * also makes the pattern case-sensitive.
 */
export function isCaseSensitive(
  pattern: string,
  options: { readonly caseSensitive?: boolean | undefined },
  hasSyntax = true,
): boolean {
  if (options.caseSensitive !== undefined) return options.caseSensitive;
  if (!hasSyntax || !/[\\[]/.test(pattern)) return pattern !== pattern.toLowerCase();
  const letters = pattern.replace(ESCAPE, (escaped) => (CASE_PROPERTY.test(escaped) ? 'A' : ''));
  return letters !== letters.toLowerCase() || /\[:(?:upper|lower):\]/.test(letters);
}
