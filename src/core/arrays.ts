/**
 * As `map`, for hot paths. V8's own gives another kind of array once its caller is optimized, and
 * all code that has seen the first kind is then compiled again.
 */
export function mapped<From, To>(items: readonly From[], change: (item: From) => To): To[] {
  const results: To[] = [];
  for (let at = 0; at < items.length; at++) results.push(change(items[at]));
  return results;
}

/** Of two ascending arrays. */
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

/** Where a value is in an ascending array, or would be. */
function positionOf(value: number, items: readonly number[], from: number): number {
  let [low, high] = [from, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Both arrays must be ascending. */
export function without(all: readonly number[], unwanted: readonly number[]): readonly number[] {
  if (unwanted.length === 0) return all;
  // A few are cut out, which needs no loop over the rest.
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
