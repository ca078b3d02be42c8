import type { Block, EntryRef } from './block';
import type { Flow } from './flow';
import type { FieldSet } from './metadata';
import type { Step } from './step-interface';

/** Decides whether a directory is entered. It is called when the output reaches that entry. */
export type ShouldDescend = (block: Block, index: number) => boolean | Promise<boolean>;

/** What the consumer of the results asks of a search. Unlike the options, none of this comes from the user. */
export interface Needs {
  /** The metadata that every result must come with. */
  readonly fields?: FieldSet;
  /** The metadata that results must come with if they are regular files. */
  readonly fileFields?: FieldSet;
  /** Whether links must come with their targets. */
  readonly targets?: boolean;
  /** Whether a link must come with the mode of its target. */
  readonly targetModes?: boolean;
  readonly kinds?: boolean;
  readonly mimeTypes?: boolean;
  /** Whether all results are held until the search has ended. */
  readonly finishesFirst?: boolean;
  readonly shouldDescend?: ShouldDescend;
  /** A step that sees each block before the exclusions by pattern. */
  readonly beforeExclusions?: Step | undefined;
  /** A step that sees each block after all exclusions. */
  readonly beforeFilters?: Step | undefined;
  /** Under `whole`: whether the entries in each whole follow its own entry, as results. */
  readonly contents?: boolean;
  /** A step that sees each block of those entries last. */
  readonly inWholes?: Step | undefined;
  /** Gives what is to be passed on for a whole. `contents` reads nothing until it is pulled. */
  readonly aroundWhole?: ((whole: EntryRef, contents: Flow) => Flow) | undefined;
  /** Gets the pattern, or the marker's name, of an exclusion that has excluded something. */
  readonly onExcluded?: ((source: string) => void) | undefined;
}
