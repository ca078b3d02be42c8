import type { Scan } from '../builder';
import { type Ending, paths } from './endings';
import { FilterSets } from './filter-sets';
import type { Shell } from './flags/general';
import type { When } from './terminal';

/** Something that a flag asked for, with the words that asked, to name in an error. */
export interface Said<Value> {
  readonly words: string;
  readonly value: Value;
}

/** The command line as data: what was asked, not yet how to do it. */
export class Query {
  /** Set when the command is to print something about itself and do nothing else. */
  instead: 'summary' | 'help' | 'version' | { shell: Shell } | undefined = undefined;

  roots: string[] = [];
  /** The last word on descending, which may have been a depth limit. */
  recursive: Said<boolean> | undefined = undefined;
  /** Calls on the builder, in the order typed. */
  refinements: Said<(search: Scan) => Scan>[] = [];
  readonly filters = new FilterSets();

  ending: Ending = paths;
  /** The path to explain, in place of results. */
  why: string | undefined = undefined;
  terminator = '\n';
  escape = false;
  color: When = 'auto';
  hyperlink: When = 'never';
  dryRun = false;
  batchSize = Number.POSITIVE_INFINITY;

  progress = true;
  messages = true;
  strict = false;
  stats = false;
  debug = false;
}
