import { type Scan, scan } from '../../builder';
import type { Filter } from '../../filter/filter';
import type { OutputMode, Query } from '../query';
import { UsageError } from '../usage-error';

/** One use of a flag on the command line. */
export interface Use {
  readonly flag: Flag;
  /** Empty for a flag that takes none. */
  readonly value: string;
  /** The flag and its value, as an error should name them. */
  readonly words: string;
}

export type Apply = (query: Query, use: Use) => void;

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
  /** Whether it is applied before all others, which depend on it. */
  readonly early?: true;

  /** A flag is either a filter, or does something to the query. */
  filter?(value: string): Filter;
  apply?: Apply;
  /** Filters of one family are alternatives to each other, unless they are rivals. */
  readonly family?: string;
  readonly rival?: string;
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
export function refines(call: (search: Scan, value: string) => Scan): Apply {
  return (query, { value, words }) =>
    query.refinements.push({ words, value: (search) => call(search, value) });
}

/** The same, where only the last use counts, so that an earlier one can contradict nothing. */
export function replaces(call: (search: Scan, value: string) => Scan): Apply {
  return (query, use) => {
    call(scan(), use.value); // A bad value is refused all the same.
    query.refinements = query.refinements.filter(
      ({ words }) => !words.startsWith(`${use.flag.long} `),
    );
    refines(call)(query, use);
  };
}

/** For a flag that says what becomes of the results. There can be only one. */
export function chooses(mode: OutputMode): Apply {
  return (query, { value, words }) => {
    if (query.mode && query.mode.words !== words)
      throw new UsageError(`${query.mode.words} cannot be used with ${words}`);
    query.mode = { words, value: mode };
    query.modeValue = value;
  };
}
