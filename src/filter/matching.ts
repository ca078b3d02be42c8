// What all patterns share: letter case, and the two spellings of accented letters.

import type { Block } from '../model/block';
import { type Literal, literalSelector, type Placement } from '../model/literals';
import { type Selector, selectorOf, union, without } from '../model/selection';
import { OptionError } from '../system/errors';
import { escapeRegExp } from '../system/escaping';
import { isAscii } from '../system/text';
import type { FilterOptions } from './filter';

const MAX_PATTERN_LENGTH = 4096;

export function limitLength(pattern: string): void {
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw new OptionError(`a pattern may have ${MAX_PATTERN_LENGTH} characters at max`);
}

/** Patterns and names are both brought to this form, in which `é` is one character. */
export function composed(text: string): string {
  return isAscii(text) ? text : text.normalize('NFC');
}

export function comparableName(block: Block, index: number): string {
  return block.isAscii(index) ? block.name(index) : composed(block.name(index));
}

export function comparablePath(block: Block, index: number): string {
  return composed(block.pathBelowRoot(index));
}

const ESCAPE = /\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Z]|.)/gsu;

/** Unless the search says otherwise, case counts if the pattern has a capital outside an escape. */
export function isCaseSensitive(
  pattern: string,
  settings: FilterOptions,
  hasEscapes = true,
): boolean {
  const letters = hasEscapes ? pattern.replace(ESCAPE, '') : pattern;
  return settings.caseSensitive ?? letters !== letters.toLowerCase();
}

export function flagsFor(caseSensitive: boolean): string {
  return caseSensitive ? 'su' : 'sui';
}

const AROUND: Record<Placement, [string, string]> = {
  whole: ['^', '$'],
  prefix: ['^', ''],
  suffix: ['', '$'],
  extension: ['.', '$'],
  anywhere: ['', ''],
};

/** Finds any of some fixed texts in names: by bytes where all is ASCII, else by Unicode's rules. */
export function textSelector(texts: readonly Literal[], caseSensitive: boolean): Selector {
  const sources = texts.map(({ text, placement }) => AROUND[placement].join(escapeRegExp(text)));
  let pattern: RegExp | undefined; // Most searches never need it.
  const byRules = selectorOf((block, index) => {
    pattern ??= new RegExp(sources.join('|'), flagsFor(caseSensitive));
    return pattern.test(comparableName(block, index));
  });
  if (!texts.every(({ text }) => isAscii(text))) return byRules;

  const byBytes = literalSelector(texts, caseSensitive);
  return (block, indexes) => {
    if (block.isAllAscii) return byBytes(block, indexes);
    const others = indexes.filter((index) => !block.isAscii(index));
    return union(byBytes(block, without(indexes, others)), byRules(block, others));
  };
}
