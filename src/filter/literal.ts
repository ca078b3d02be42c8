// Tests for a fixed ASCII text that work on a listing's bytes, so that no name becomes a string.
import type { Check } from './filter';

/** Where in a name the text must stand. An extension is a suffix that is not the whole name. */
export type Placement = 'whole' | 'prefix' | 'suffix' | 'extension' | 'anywhere';

const AS_IS = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const LOWERED = AS_IS.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

export function literalCheck(text: string, placement: Placement, caseSensitive: boolean): Check {
  const fold = caseSensitive ? AS_IS : LOWERED;
  const wanted = Uint8Array.from(text, (character) => fold[character.charCodeAt(0)]);
  const { length } = wanted;
  const longest = placement === 'whole' ? length : Number.POSITIVE_INFINITY;
  const shortest = placement === 'extension' ? length + 1 : length;
  const atEnd = placement === 'suffix' || placement === 'extension';
  const slides = placement === 'anywhere';

  return (listing, index) => {
    const { bytes } = listing.block;
    const start = listing.nameStart(index);
    const size = listing.nameEnd(index) - start;
    if (size < shortest || size > longest) return false;
    const first = atEnd ? start + size - length : start;
    const last = slides ? start + size - length : first;
    for (let position = first; position <= last; position++) {
      let same = 0;
      while (same < length && fold[bytes[position + same]] === wanted[same]) same++;
      if (same === length) return true;
    }
    return false;
  };
}
