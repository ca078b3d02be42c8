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
/** So many candidates are passed at once on the way to a distant match. */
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

/** One flat loop, since V8 takes longer to optimize nested ones than an everyday search runs. */
function search(pattern: RegExp, text: string, block: Block, indexes: readonly number[]): number[] {
  // A name's offset in the block is the position of the NUL before it in the text.
  const { memory, entriesAt } = block;
  const { words } = memory;
  const found: number[] = [];
  let matchEnd = 0;
  for (let position = 0; position < indexes.length; position++) {
    const index = indexes[position];
    const start = words[entriesAt + index * 2];
    if (matchEnd <= start) {
      pattern.lastIndex = start;
      if (!pattern.test(text)) break;
      matchEnd = pattern.lastIndex;
    }
    const ahead = position + STRIDE;
    if (matchEnd <= words[entriesAt + index * 2 + 2]) found.push(index);
    else if (ahead < indexes.length && words[entriesAt + indexes[ahead] * 2] < matchEnd)
      position = ahead - 1;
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
