import type { Scan } from '../builder';
import { FilterSets } from './filter-sets';

/** Something that a flag asked for, with the words that asked, to name in an error. */
export interface Said<Value> {
  readonly words: string;
  readonly value: Value;
}

export type OutputMode = 'count' | 'why';

/** The command line as plain data: what was asked, not yet how to do it. */
export class Query {
  /** Set when the command is to print this and do nothing else. */
  instead: 'help' | 'version' | undefined = undefined;

  roots: string[] = [];
  /** The last word on descending, which may have been a depth limit. */
  recursive: Said<boolean> | undefined = undefined;
  /** Calls on the builder, in the order typed. */
  refinements: Said<(search: Scan) => Scan>[] = [];
  readonly filters = new FilterSets();

  mode: Said<OutputMode> | undefined = undefined;
  /** The value of the flag that chose the mode. */
  modeValue = '';
  terminator = '\n';
  stats = false;
  debug = false;
}
