// Orders that only rearrange a directory's entries, and so stream as the default does.
import type { Rule } from '../core/review';
import { type ByteString, toByteString } from '../core/text';

/** A run of digits sorts where a digit would, then by its length, then by its digits. */
function naturalKey(name: string): ByteString {
  return toByteString(name.toLowerCase()).replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return `0${String.fromCharCode(digits.length)}${digits}`;
  });
}

/** Listings come in byte order, which the stable sort keeps for ties. */
export const sortNaturally: Rule = (review) => {
  const keys = new Array<ByteString>(review.listing.count);
  for (const index of review.present) keys[index] = naturalKey(review.listing.name(index));
  const byKey = (a: number, b: number): number =>
    keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0;
  return review.rearrange((indexes) => indexes.toSorted(byKey));
};

export const reverseSiblings: Rule = (review) =>
  review.rearrange((indexes) => indexes.toReversed());
