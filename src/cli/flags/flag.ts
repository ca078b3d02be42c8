import type { Filter } from '../../filter/filter';
import { type Scan, scan } from '../../library/builder';
import type { OutputMode } from '../output-modes';
import type { PatternCheck } from '../pattern-hints';
import type { Query } from '../query';

/** The placeholder that the help shows for a flag's value if the flag takes a whole command. */
export const COMMAND = 'CMD...';

/** One use of a flag on the command line. */
export interface FlagUse {
  readonly flag: Flag;
  /** The flag's value. Empty for a flag that takes no value. */
  readonly value: string;
  /** The flag and its value, as an error message should quote them. */
  readonly words: string;
}

export type Apply = (query: Query, use: FlagUse) => void;

/** The definition of a flag, from which parsing, help, the man page and completions are all derived. */
export interface Flag {
  /** The flag's long spelling, such as `--recursive`. */
  readonly long: string;
  readonly short?: string;
  /** Other accepted spellings, taken from fd, that mean exactly this flag. */
  readonly aliases?: readonly string[];
  /** The name of the flag's value in the help, such as `GLOB`. If omitted, the flag takes no value. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /**
   * If set, the flag appears in the short help (-h). A string is the description to show there.
   * `true` reuses the text of the `help` property.
   */
  readonly brief?: string | true;
  /** Whether the flag selects an output mode. A command line can have only one output mode. */
  readonly isMode?: true;
  /** An output mode flag that may be used together with this one, as --tree may be with --long. */
  readonly combinesWith?: string;
  /**
   * Whether this flag may be repeated, as --exec may. By default, a flag that chooses the output
   * and takes a value, such as --format, may be given only once.
   */
  readonly repeats?: true;
  /** Using this flag requires at least one of the flags in this list. */
  readonly requires?: readonly string[];
  /** The flags that cannot be used together with this flag. */
  readonly conflicts?: readonly string[];
  /** Advice to append to the error about a conflict, keyed by the conflicting flag. */
  readonly conflictHints?: Readonly<Record<string, string>>;
  /** If set, this flag can be combined only with the flags in this list. */
  readonly onlyWith?: readonly string[];
  /**
   * Whether to apply this flag before the rest, because it changes what other flags mean. An
   * example is --base-directory.
   */
  readonly early?: true;

  /**
   * For a filter flag, builds the filter. A flag that combines filters defines `operator` instead,
   * and a flag that changes the query defines `apply`.
   */
  filter?(value: string): Filter;
  readonly operator?: 'not' | 'and' | 'or' | 'open' | 'close';
  apply?: Apply;
  /** For a flag that takes a pattern, returns a hint if the pattern cannot do what the user meant. */
  readonly check?: PatternCheck;
  /** Filter flags with the same `family` name are combined with OR, as in `--ext c --ext h`. */
  readonly family?: string;
  /**
   * A flag that conflicts with this filter flag, as --dirs-only does with --files-only. The two are
   * allowed together only if --and or --or separates them.
   */
  readonly conflictsInSet?: string;
}

export interface FlagGroup {
  readonly title: string;
  readonly flags: readonly Flag[];
}

/**
 * Parses digits as a number, and anything else as NaN. `Number` alone would also accept '', '0x10'
 * and '1e3'.
 */
export function numberIn(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}

/** Makes the `apply` function of a flag that maps to one call on the library's builder. */
export function callsBuilder(call: (search: Scan, value: string) => Scan): Apply {
  return (query, { value, words }) =>
    query.builderCalls.push({ words, value: (search) => call(search, value) });
}

/**
 * Like `callsBuilder`, but if the flag is repeated, only its last value is passed to the library's
 * search builder. So an overridden value cannot conflict with another option.
 */
export function callsBuilderOnce(call: (search: Scan, value: string) => Scan): Apply {
  return (query, use) => {
    // Validate the value now, so that a bad value is rejected even if the flag is repeated later.
    call(scan(), use.value);
    query.builderCalls = query.builderCalls.filter(
      ({ words }) => !words.startsWith(`${use.flag.long} `),
    );
    callsBuilder(call)(query, use);
  };
}

/**
 * Makes the `apply` function for a flag that undoes another flag, named by `long`. Earlier uses of
 * that other flag, for example in a shell alias, are cancelled.
 */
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

/** Returns the properties that make a flag select an output mode. */
export function choosesMode(
  make: (value: string, query: Query) => OutputMode,
): Pick<Flag, 'isMode' | 'apply'> {
  return { isMode: true, apply: sets('mode', make) };
}

/** Whether the flag starts with a dash. The parentheses are the only flags that do not. */
export function isOption({ long }: Flag): boolean {
  return long.startsWith('-');
}

export function spellingsOf({ short, long }: Flag): string[] {
  return short ? [short, long] : [long];
}
