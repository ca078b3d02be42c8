import type { Block, EntryRef } from './block';
import type { Flow } from './flow';
import type { FieldSet } from './metadata';
import type { Step } from './step-interface';

/**
 * Decides whether the scan enters a directory. Called once all earlier results have been
 * passed on.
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
   * Whether the contents of each matching directory follow that directory as results. Applies only
   * with the option `whole`.
   */
  readonly contents?: boolean;
  /**
   * An extra step to run last on each block of entries that lie inside a matching directory.
   * Applies only with the option `whole`.
   */
  readonly inWholes?: Step | undefined;
  /**
   * With the option `whole`, this function is called for each matching directory. The flow that it
   * returns replaces the directory's `contents`, which are not read until they are iterated.
   */
  readonly aroundWhole?: ((whole: EntryRef, contents: Flow) => Flow) | undefined;
  /** Called with the pattern, or the marker file's name, of each exclusion that excludes an entry. */
  readonly onExcluded?: ((source: string) => void) | undefined;
}
