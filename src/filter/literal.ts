// Tests for a fixed ASCII text that work on a block's bytes, so that no name becomes a string.
import { folding } from '../core/folding';
import type { Check } from './filter';

/** Where in a name the text must stand. An extension is a suffix that is not the whole name. */
export type Placement = 'whole' | 'prefix' | 'suffix' | 'extension' | 'anywhere';

/** Horspool's table: how far the text can move on, by the byte that lay under its end. */
function skipsFor(wanted: Uint8Array): Int32Array {
  const skips = new Int32Array(256).fill(wanted.length);
  for (let at = 0; at < wanted.length - 1; at++) skips[wanted[at]] = wanted.length - 1 - at;
  return skips;
}

export function literalCheck(text: string, placement: Placement, caseSensitive: boolean): Check {
  const fold = folding(!caseSensitive);
  const wanted = Uint8Array.from(text, (character) => fold[character.charCodeAt(0)]);
  const { length } = wanted;
  const longest = placement === 'whole' ? length : Number.POSITIVE_INFINITY;
  const shortest = placement === 'extension' ? length + 1 : length;
  const atEnd = placement === 'suffix' || placement === 'extension';
  const slides = placement === 'anywhere';
  const skips = skipsFor(wanted);

  return (block, index) => {
    const { bytes } = block.memory;
    const start = block.nameStart(index);
    const size = block.nameEnd(index) - start;
    if (size < shortest || size > longest) return false;
    const first = atEnd ? start + size - length : start;
    const last = slides ? start + size - length : first;
    for (
      let position = first;
      position <= last;
      position += skips[fold[bytes[position + length - 1]]]
    ) {
      let left = length;
      while (left > 0 && fold[bytes[position + left - 1]] === wanted[left - 1]) left--;
      if (left === 0) return true;
    }
    return false;
  };
}
