import type { Filter } from '../filter/filter';
import { Scan, scan } from '../library/builder';
import type { ByteString } from '../system/text';
import { type OutputMode, paths } from './output-modes';
import type { PatternCheck } from './pattern-hints';
import { withFlagContext } from './status';
import type { When } from './terminal';

export const SHELLS = ['bash', 'zsh', 'fish', 'powershell'] as const;

export type Shell = (typeof SHELLS)[number];

/** A value, with the command-line words that set it, for error messages. */
interface WithWords<Value> {
  readonly words: string;
  readonly value: Value;
}

/** A pattern on the command line. It is checked for likely mistakes after all flags are parsed. */
export interface PatternUse extends WithWords<string> {
  readonly flag: string;
  readonly check: PatternCheck;
  readonly role: 'filter' | 'negated' | 'exclusion';
}

export interface GivenFlag extends WithWords<string> {
  readonly flag: { readonly long: string; readonly check?: PatternCheck };
}

/** The parsed command line. */
export class Query {
  /** The information to print instead of searching: help, the version or a completion script. */
  info: 'summary' | 'help' | 'version' | { shell: Shell } | undefined = undefined;

  /** The flags in the order typed. */
  uses: readonly GivenFlag[] = [];
  roots: string[] = [];
  /** Whether the search is recursive. Among -r, --flat and the depth flags, the last one wins. */
  recursive: WithWords<boolean> | undefined = undefined;
  shardDepth: number | undefined = undefined;
  /** Whether --merge was given. The roots are then files to merge, and nothing is searched. */
  merges = false;
  /** The calls to make on the library's builder, in the order in which their flags were typed. */
  builderCalls: WithWords<(search: Scan) => Scan>[] = [];
  /**
   * Combines the filter flags into one filter. This function may throw, so it is not called for
   * --help.
   */
  filter: () => Filter | undefined = () => undefined;
  /** Warnings about values that were accepted, but may not do what the user meant. */
  readonly warnings: string[] = [];
  readonly patterns: PatternUse[] = [];
  /**
   * Arguments that were taken as a flag's value but start with a dash, and so may have been meant
   * as flags. An example is `--dry-run` in `--exclude --dry-run`.
   */
  readonly flagsAsValues: { flag: string; value: string }[] = [];

  mode: OutputMode = paths;
  /** The path that --why asks about. */
  why: string | undefined = undefined;
  duplicates = false;
  extraCopies = false;
  terminator = '\n';
  escape = false;
  color: When = 'auto';
  hyperlink: When = 'never';
  separator: string | undefined = undefined;

  /** The commands of the --exec flags, each with its words joined by NULs. */
  readonly commands: string[] = [];
  /** Whether a --test filter, which runs commands, was given. */
  hasTests = false;
  hasAction = false;
  moveTo: ByteString | undefined = undefined;
  execDir = false;
  confirm = false;
  dryRun = false;
  batchSize = Number.POSITIVE_INFINITY;

  progress = true;
  messages = true;
  strict = false;
  stats = false;
  debug = false;

  has(long: string): boolean {
    return this.uses.some(({ flag }) => flag.long === long);
  }
}

/** Builds a `Scan` from the parsed command line, through the library's API. */
export function buildSearch(query: Query): Scan {
  let search = query.roots.length > 0 ? scan().in(query.roots) : scan();
  for (const { words, value: call } of query.builderCalls) {
    search = withFlagContext(words, () => call(search));
  }
  if (query.recursive) {
    const { words, value: recursive } = query.recursive;
    search = withFlagContext(words, () => (recursive ? search.recursive() : search.flat()));
  }
  if (query.hasAction)
    search = new Scan({ ...search.options, isForAction: true, moveTo: query.moveTo });
  if (query.extraCopies) search = search.extraCopies();
  if (query.duplicates) search = new Scan({ ...search.options, copies: 'groups' });
  const filter = query.filter();
  return filter ? search.match(filter) : search;
}
