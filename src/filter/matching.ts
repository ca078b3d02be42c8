// What all patterns share: case sensitivity and Unicode normalization.

import type { Block } from '../model/block';
import { type Literal, literalSelector, type Placement } from '../model/literals';
import { type Selector, selectorOf, union, without } from '../model/selection';
import { OptionError } from '../system/errors';
import { escapeRegExp } from '../system/escaping';
import { isAscii } from '../system/text';
import type { FilterOptions } from './filter';

const MAX_PATTERN_LENGTH = 4096;

const ESCAPE = /\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Z]|.)/gsu;

const ANCHORS: Record<Placement, [string, string]> = {
  whole: ['^', '$'],
  prefix: ['^', ''],
  suffix: ['', '$'],
  extension: ['.', '$'],
  anywhere: ['', ''],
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

/** Smart case: by default a pattern is case-sensitive if it has a capital outside an escape. */
export function isCaseSensitive(
  pattern: string,
  options: FilterOptions,
  hasEscapes = true,
): boolean {
  const letters = hasEscapes ? pattern.replace(ESCAPE, '') : pattern;
  return options.caseSensitive ?? letters !== letters.toLowerCase();
}

export function flagsFor(caseSensitive: boolean): string {
  return caseSensitive ? 'su' : 'sui';
}

/**
 * Selects names that have any of the literals: by bytes if both are ASCII, else by Unicode's rules.
 */
export function textSelector(literals: readonly Literal[], caseSensitive: boolean): Selector {
  const sources = literals.map(({ text, placement }) =>
    ANCHORS[placement].join(escapeRegExp(text)),
  );
  let pattern: RegExp | undefined; // Most searches never need it.
  const byUnicode = selectorOf((block, index) => {
    pattern ??= new RegExp(sources.join('|'), flagsFor(caseSensitive));
    return pattern.test(comparableName(block, index));
  });
  if (!literals.every(({ text }) => isAscii(text))) return byUnicode;

  const byBytes = literalSelector(literals, caseSensitive);
  return (block, indexes) => {
    if (block.isAllAscii) return byBytes(block, indexes);
    const nonAscii = indexes.filter((index) => !block.isAscii(index));
    return union(byBytes(block, without(indexes, nonAscii)), byUnicode(block, nonAscii));
  };
}
