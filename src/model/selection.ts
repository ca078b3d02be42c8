// A selection is an ascending array of indexes into a block.
import type { Block } from './block';

/**
 * Returns the indexes of the entries that pass a test. Testing many entries in one call is faster
 * than a call for each entry.
 */
export type Selector = (block: Block, indexes: readonly number[]) => readonly number[];

export function selectorOf(passes: (block: Block, index: number) => boolean): Selector {
  return (block, indexes) => indexes.filter((index) => passes(block, index));
}

export function anyOf(selectors: readonly Selector[]): Selector {
  if (selectors.length === 1) return selectors[0];
  return (block, indexes) =>
    selectors.reduce<readonly number[]>(
      (found, select) => union(found, select(block, indexes)),
      [],
    );
}

export function union(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const all: number[] = [];
  let inB = 0;
  for (let inA = 0; inA < a.length; inA++) {
    while (inB < b.length && b[inB] < a[inA]) all.push(b[inB++]);
    if (inB < b.length && b[inB] === a[inA]) inB++;
    all.push(a[inA]);
  }
  return all.concat(b.slice(inB));
}

/** Binary search: the position of `value` in the sorted `items`, or where `value` would be inserted. */
function positionOf(value: number, items: readonly number[], from: number): number {
  let [low, high] = [from, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function without(all: readonly number[], unwanted: readonly number[]): readonly number[] {
  if (unwanted.length === 0) return all;
  // With few unwanted indexes, slicing around them is faster than a loop over all indexes.
  if (unwanted.length <= 64) {
    const runs: number[][] = [];
    let start = 0;
    for (const value of unwanted) {
      const end = positionOf(value, all, start);
      runs.push(all.slice(start, end));
      start = all[end] === value ? end + 1 : end;
    }
    return ([] as number[]).concat(...runs, all.slice(start));
  }
  const left: number[] = [];
  for (let at = 0, next = 0; at < all.length; at++) {
    while (next < unwanted.length && unwanted[next] < all[at]) next++;
    if (next === unwanted.length || unwanted[next] !== all[at]) left.push(all[at]);
  }
  return left;
}
