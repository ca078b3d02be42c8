/**
 * As `map`, for hot paths. V8's own gives another kind of array once its caller is optimized, and
 * all code that has seen the first kind is then compiled again.
 */
export function mapped<From, To>(items: readonly From[], change: (item: From) => To): To[] {
  const results: To[] = [];
  for (let at = 0; at < items.length; at++) results.push(change(items[at]));
  return results;
}
