import { type Scan, scan } from '../builder';
import type { Filter } from '../filter/filter';
import { or } from '../filter/logic';
import type { Query } from './query';
import { blaming } from './usage-error';

function filtersOf({ terms }: Query): Filter[] {
  const families = new Map<unknown, Filter[]>();
  for (const { value: term } of terms) {
    const key = term.family ?? term;
    families.set(key, [...(families.get(key) ?? []), term.filter]);
  }
  return [...families.values()].map((alternatives) => or(...alternatives));
}

/** Says to the builder what the command line said. */
export function buildSearch(query: Query): Scan {
  let search = query.roots.length > 0 ? scan().in(query.roots) : scan();
  for (const { words, value: refine } of query.refinements.values()) {
    search = blaming(words, () => refine(search));
  }
  if (query.recursive) {
    const { words, value: recursive } = query.recursive;
    search = blaming(words, () => (recursive ? search.recursive() : search.flat()));
  }
  return filtersOf(query).reduce((narrowed, filter) => narrowed.match(filter), search);
}
