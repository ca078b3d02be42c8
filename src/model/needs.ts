import type { Block, EntryRef } from './block';
import type { Flow } from './flow';
import type { FieldSet } from './metadata';
import type { Step } from './step-interface';

/**
 * Decides whether the scan enters a directory. The scan calls this function only after it has
 * output every result that comes before the directory's contents.
 */
export type ShouldDescend = (block: Block, index: number) => boolean | Promise<boolean>;

/**
 * What the consumer of the results, such as a printer, requires from a search. Unlike the search
 * options, these requirements do not come from the user.
 */
export interface Needs {
  /** The metadata that every result must come with. */
  readonly fields?: FieldSet;
  /** The metadata that results must come with if they are regular files. */
  readonly fileFields?: FieldSet;
  /** Whether each symbolic link among the results must come with its target's path. */
  readonly targets?: boolean;
  /** Whether each symbolic link among the results must come with its target's mode. */
  readonly targetModes?: boolean;
  readonly kinds?: boolean;
  readonly mimeTypes?: boolean;
  /** Whether all results are held until the search has ended. */
  readonly finishesFirst?: boolean;
  readonly shouldDescend?: ShouldDescend;
  /** An extra step to run on each batch of entries before the exclusion globs are applied. */
  readonly beforeExclusions?: Step | undefined;
  /** An extra step to run on each batch of entries, after the exclusions and before the filters. */
  readonly beforeFilters?: Step | undefined;
  /**
   * Whether the results also include the contents of each directory that is a result. Applies only
   * with --whole, which normally lists such a directory without its contents.
   */
  readonly contents?: boolean;
  /**
   * With --whole, a directory that passes the filters is one result, and its contents are scanned
   * separately. This extra step runs last on each batch of those contents.
   */
  readonly inWholes?: Step | undefined;
  /**
   * With --whole, wraps the scan of each directory that is a result. `whole` is the directory, and
   * `contents` lazily yields the entries inside it. The search outputs whatever the function
   * returns.
   */
  readonly aroundWhole?: ((whole: EntryRef, contents: Flow) => Flow) | undefined;
  /**
   * Called when an exclusion rule drops an entry. `source` is the rule's glob or, for a rule that
   * excludes directories containing a certain file, that file's name.
   */
  readonly onExcluded?: ((source: string) => void) | undefined;
}
