import type { Filter } from '../../filter/filter';
import { type Scan, scan } from '../../library/builder';
import type { OutputMode } from '../output-modes';
import type { Query } from '../query';

/** The value of a flag that takes the words of a command. */
export const COMMAND = 'CMD...';

/** One use of a flag on the command line. */
export interface FlagUse {
  readonly flag: Flag;
  /** Empty for a flag that takes none. */
  readonly value: string;
  /** The flag and its value, as an error should name them. */
  readonly words: string;
}

export type Apply = (query: Query, use: FlagUse) => void;

/** All there is to know about a flag. It drives parsing, help, the man page and completions. */
export interface Flag {
  /** Its longest spelling. */
  readonly long: string;
  readonly short?: string;
  /** What help calls its value. Without it, the flag takes none. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /** Puts it in the short help, with these words or with `help`. */
  readonly brief?: string | true;
  /** Whether it is an output mode, of which there can be only one. */
  readonly isMode?: true;
  /** It makes sense only beside one of these flags. */
  readonly requires?: readonly string[];
  /** Flags that it makes no sense beside. */
  readonly conflicts?: readonly string[];
  /** Whether it is applied before all others, which depend on it. */
  readonly early?: true;

  /** A flag is one of three things: a filter, an operator on filters, or a change to the query. */
  filter?(value: string): Filter;
  readonly operator?: 'not' | 'or';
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
export function callsBuilder(call: (search: Scan, value: string) => Scan): Apply {
  return (query, { value, words }) =>
    query.builderCalls.push({ words, value: (search) => call(search, value) });
}

/** The same, where only the last use counts, so that an earlier one can contradict nothing. */
export function callsBuilderOnce(call: (search: Scan, value: string) => Scan): Apply {
  return (query, use) => {
    call(scan(), use.value); // A bad value is refused all the same.
    query.builderCalls = query.builderCalls.filter(
      ({ words }) => !words.startsWith(`${use.flag.long} `),
    );
    callsBuilder(call)(query, use);
  };
}

export function sets<Key extends keyof Query>(
  key: Key,
  parse: (value: string) => Query[Key],
): Apply {
  return (query, { value }) => {
    query[key] = parse(value);
  };
}

/** For a flag that says what becomes of the results. */
export function choosesMode(make: (value: string) => OutputMode): Pick<Flag, 'isMode' | 'apply'> {
  return { isMode: true, apply: sets('mode', make) };
}

export function spellingsOf({ short, long }: Flag): string[] {
  return short ? [short, long] : [long];
}
