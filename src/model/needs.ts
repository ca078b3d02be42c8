import type { Block, EntryRef } from './block';
import type { Flow } from './flow';
import type { FieldSet } from './metadata';
import type { Step } from './step-interface';

/**
 * Decides whether the scan enters a directory. Called only after all results that come before the
 * directory's contents have been passed on.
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
  /** An extra step to run on each block before the exclusions by pattern. */
  readonly beforeExclusions?: Step | undefined;
  /** An extra step to run on each block after all exclusions. */
  readonly beforeFilters?: Step | undefined;
  /**
   * Whether each matching directory is followed in the results by the entries inside it. Applies
   * only with the option `whole`.
   */
  readonly contents?: boolean;
  /**
   * An extra step to run last on each block of entries that lie inside a matching directory.
   * Applies only with the option `whole`.
   */
  readonly inWholes?: Step | undefined;
  /**
   * With the option `whole`, this function is called for each matching directory. `contents` lazily
   * yields the entries inside the directory. The search outputs the returned flow instead of
   * `contents`.
   */
  readonly aroundWhole?: ((whole: EntryRef, contents: Flow) => Flow) | undefined;
  /**
   * Called when an exclusion rule drops an entry. `source` is the rule's glob or, for a rule that
   * excludes directories containing a certain file, that file's name.
   */
  readonly onExcluded?: ((source: string) => void) | undefined;
}
