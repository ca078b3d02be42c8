import type { Filter } from '../../filter/filter';
import { type Scan, scan } from '../../library/builder';
import type { OutputMode } from '../output-modes';
import type { PatternCheck } from '../pattern-hints';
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

/** The definition of a flag. It drives parsing, help, the man page and completions. */
export interface Flag {
  /** Its longest spelling. */
  readonly long: string;
  readonly short?: string;
  /** Spellings from fd that mean just this flag. */
  readonly aliases?: readonly string[];
  /** The name of its value in the help. If omitted, the flag takes no value. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /** Puts it in the short help, with these words or with `help`. */
  readonly brief?: string | true;
  /** Whether it is an output mode, of which there can be only one. */
  readonly isMode?: true;
  /** A mode that it may be combined with. */
  readonly combinesWith?: string;
  /** Whether a mode with a value may be given more than once. */
  readonly repeats?: true;
  /** One of these flags must be given too. */
  readonly requires?: readonly string[];
  /** Flags that it cannot be used with. */
  readonly conflicts?: readonly string[];
  /** Added to the message about a conflict. */
  readonly conflictHints?: Readonly<Record<string, string>>;
  /** If set, the only other flags that it can be used with. */
  readonly onlyWith?: readonly string[];
  /** Whether it is applied before all others, which depend on it. */
  readonly early?: true;

  /** A flag is a filter, an operator on filters, or a change to the query. */
  filter?(value: string): Filter;
  readonly operator?: 'not' | 'and' | 'or' | 'open' | 'close';
  apply?: Apply;
  /** For a flag that takes a pattern: finds one that cannot do what was meant. */
  readonly check?: PatternCheck;
  /** Filters of one family are ORed. */
  readonly family?: string;
  /** A flag of its family that is an error in the same set, instead of an alternative. */
  readonly conflictsInSet?: string;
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

/** Like `callsBuilder`, but only the last use counts, so an earlier one cannot cause a conflict. */
export function callsBuilderOnce(call: (search: Scan, value: string) => Scan): Apply {
  return (query, use) => {
    call(scan(), use.value); // A bad value is rejected even if it is overridden.
    query.builderCalls = query.builderCalls.filter(
      ({ words }) => !words.startsWith(`${use.flag.long} `),
    );
    callsBuilder(call)(query, use);
  };
}

/** For a flag that takes back the earlier uses of another, as those in a shell's alias. */
export function undoes(long: string): Apply {
  return (query) => {
    query.builderCalls = query.builderCalls.filter(({ words }) => words !== long);
  };
}

export function sets<Key extends keyof Query>(
  key: Key,
  parse: (value: string, query: Query) => Query[Key],
): Apply {
  return (query, { value }) => {
    query[key] = parse(value, query);
  };
}

/** For a flag that selects an output mode. */
export function choosesMode(
  make: (value: string, query: Query) => OutputMode,
): Pick<Flag, 'isMode' | 'apply'> {
  return { isMode: true, apply: sets('mode', make) };
}

/** False for a parenthesis, which is a flag without a dash. */
export function isOption({ long }: Flag): boolean {
  return long.startsWith('-');
}

export function spellingsOf({ short, long }: Flag): string[] {
  return short ? [short, long] : [long];
}
