import { type Scan, scan } from '../builder';
import type { Query } from './query';
import { blaming } from './usage-error';

/** Says to the builder what the command line said. */
export function buildSearch(query: Query): Scan {
  let search = query.roots.length > 0 ? scan().in(query.roots) : scan();
  for (const { words, value: refine } of query.refinements) {
    search = blaming(words, () => refine(search));
  }
  if (query.recursive) {
    const { words, value: recursive } = query.recursive;
    search = blaming(words, () => (recursive ? search.recursive() : search.flat()));
  }
  const filter = query.filters.finish();
  return filter ? search.match(filter) : search;
}
