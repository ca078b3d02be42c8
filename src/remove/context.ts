// The interfaces between the files of this folder, and to the search.
import type { Copies, CopyProgress } from '../content/duplicates';
import type { FilterPlan } from '../filter/apply-filter';
import type { Batch } from '../model/flow';
import type { Sort } from '../order/sort';
import type { Requester } from '../read/requester';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { ByteString } from '../system/text';
import type { ProtectedFolders } from './protected-folders';

/** What this folder uses of a `Search`. */
export interface RemovalContext {
  readonly options: {
    readonly copies?: Copies;
    readonly sort?: Sort;
    readonly reverse?: boolean;
    readonly childrenFirst?: boolean;
    readonly unsorted?: boolean;
    readonly limit?: number;
    readonly gitignore?: boolean;
    readonly whole?: boolean;
  };
  readonly roots: ResolvedRoots;
  readonly requester: Requester;
  readonly progress: { readonly copies: CopyProgress };
  readonly protectedFolders: ProtectedFolders | undefined;
  /** The results from below --keep, which a search for copies collects. */
  readonly keptFiles: Batch[];
  planFilters(assumeEmpty?: boolean): FilterPlan | undefined;
}

/** What became of an entry. One that was gone already is no failure. */
export type Outcome = 'done' | 'gone' | { readonly message: string };

/** Removes entries, moves them, or shows them in a dry run. */
export interface Disposal {
  /**
   * Takes one directory, or siblings of other types, and returns an outcome for each. `currentName` is
   * for a single file that has been renamed since the scan.
   */
  dispose(entries: Batch, currentName?: ByteString): Promise<Outcome[]>;
}

/** Whether an action's entries must pass guard.ts. Other searches do not pay for loading it. */
export function needsGuard({ options, protectedFolders }: RemovalContext): boolean {
  return options.copies !== undefined || (protectedFolders?.keptPaths.length ?? 0) > 0;
}
