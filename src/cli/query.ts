import type { Scan } from '../builder';
import type { Filter } from '../filter/filter';

/** Something that a flag asked for, with the words that asked, to name in an error. */
export interface Said<Value> {
  readonly words: string;
  readonly value: Value;
}

export interface FilterTerm {
  readonly filter: Filter;
  /** Terms that share this are alternatives to each other. */
  readonly family: string | undefined;
}

export type OutputMode = 'count';

/** The command line as plain data: what was asked, not yet how to do it. */
export class Query {
  /** Set when the command is to print this and do nothing else. */
  instead: 'help' | 'version' | undefined = undefined;

  roots: string[] = [];
  /** The last word on descending, which may have been a depth limit. */
  recursive: Said<boolean> | undefined = undefined;
  /** Calls on the builder, by flag. A later use of a flag replaces the earlier. */
  readonly refinements = new Map<string, Said<(search: Scan) => Scan>>();
  readonly terms: Said<FilterTerm>[] = [];

  mode: Said<OutputMode> | undefined = undefined;
  terminator = '\n';
  stats = false;
}
