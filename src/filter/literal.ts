// Finds a fixed ASCII text in all the names of a block at once, by a regular expression over their
// joined bytes. That is machine code from the start, while a loop over the names would be interpreted
// for much of an everyday search.
import { union, without } from '../core/arrays';
import type { Block } from '../core/block';
import { type Check, type Selector, selectorOf } from './filter';

/** Where in a name the text must stand. An extension is a suffix that is not the whole name. */
export type Placement = 'whole' | 'prefix' | 'suffix' | 'extension' | 'anywhere';

/** With fewer candidates than one in so many, it is cheaper to test them one by one. */
const SPARSE = 16;
const STRIDE = 16;

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** For names that have a NUL on each side. A match ends inside its name. */
function sourceFor(text: string, placement: Placement): string {
  if (text === '') return placement === 'whole' ? '[]' : '[^\0]';
  const fixed = escapeRegExp(text);
  return {
    whole: `\0${fixed}(?=\0)`,
    prefix: `\0${fixed}`,
    suffix: `${fixed}(?=\0)`,
    extension: `${fixed}(?=\0)(?<!\0${fixed})`,
    anywhere: fixed,
  }[placement];
}

function search(pattern: RegExp, text: string, block: Block, indexes: readonly number[]): number[] {
  const { words } = block.memory;
  // In the text, the NUL before a name is at the name's offset, and the next word pair has the one after it.
  const { entriesAt } = block;
  const count = indexes.length;
  const found: number[] = [];
  let position = 0;
  pattern.lastIndex = 0;
  while (pattern.test(text)) {
    const end = pattern.lastIndex;
    while (position + STRIDE < count && words[entriesAt + indexes[position + STRIDE] * 2] < end)
      position += STRIDE;
    while (position < count && words[entriesAt + indexes[position] * 2] < end) position++;
    // Only the last candidate that starts before the match's end can hold it.
    if (position === 0) continue;
    const nameEnd = words[entriesAt + indexes[position - 1] * 2 + 2];
    if (nameEnd < end) continue;
    found.push(indexes[position - 1]);
    pattern.lastIndex = nameEnd;
  }
  return found;
}

/** `beyondAscii` decides for the names that are not ASCII. */
export function literalSelector(
  text: string,
  placement: Placement,
  caseSensitive: boolean,
  beyondAscii?: Check,
): Selector {
  const pattern = new RegExp(sourceFor(text, placement), caseSensitive ? 'g' : 'gi');
  const oneByOne = selectorOf((block, index) => {
    pattern.lastIndex = 0;
    return pattern.test(`\0${block.rawName(index)}\0`);
  });
  const byBytes: Selector = (block, indexes) => {
    const names = indexes.length * SPARSE >= block.count && block.joinedNames();
    return names ? search(pattern, names, block, indexes) : oneByOne(block, indexes);
  };
  if (!beyondAscii) return byBytes;

  const byRules = selectorOf(beyondAscii);
  return (block, indexes) => {
    if (block.isAllAscii) return byBytes(block, indexes);
    const others = indexes.filter((index) => !block.isAscii(index));
    return union(byBytes(block, without(indexes, others)), byRules(block, others));
  };
}
