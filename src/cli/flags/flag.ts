import { type Scan, scan } from '../../builder';
import type { Filter } from '../../filter/filter';
import type { Query } from '../query';

/** One use of a flag on the command line. */
export interface Use {
  readonly flag: Flag;
  /** Empty for a flag that takes none. */
  readonly value: string;
  /** The flag and its value, as an error should name them. */
  readonly words: string;
}

/** All there is to know about a flag. Parsing and help are both driven by this. */
export interface Flag {
  readonly long: string;
  readonly short?: string;
  /** What help calls its value. Without it, the flag takes none. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /** Flags that it makes no sense beside. */
  readonly conflicts?: readonly string[];
  apply(query: Query, use: Use): void;
}

export interface FlagGroup {
  readonly title: string;
  readonly flags: readonly Flag[];
}

/** Digits only: `Number` alone would also take '', '0x10' and '1e3'. */
export function numberIn(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}

/** For a flag that is one call on the builder. */
export function refines(call: (search: Scan, value: string) => Scan): Flag['apply'] {
  return (query, { flag, value, words }) => {
    call(scan(), value); // A bad value is refused even if a later use replaces it.
    query.refinements.set(flag.long, { words, value: (search) => call(search, value) });
  };
}

/** For a flag that is a filter. Uses that name the same family are alternatives. */
export function keeps(make: (value: string) => Filter, family?: string): Flag['apply'] {
  return (query, { value, words }) => {
    query.terms.push({ words, value: { filter: make(value), family } });
  };
}
