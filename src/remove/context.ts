// The interfaces that the files of this folder use to talk to each other and to the search.
import type { Copies, CopyProgress } from '../content/duplicates';
import type { FilterPlan } from '../filter/apply-filter';
import type { Batch } from '../model/flow';
import type { Sort } from '../order/sort';
import type { Requester } from '../read/requester';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { ByteString } from '../system/text';
import type { ProtectedFolders } from './protected-folders';

/** The members of a `Search` that the removal code uses. */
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
  /** The results that lie inside the --keep folders. Collected during a search for duplicates. */
  readonly keptFiles: Batch[];
  planFilters(assumeEmpty?: boolean): FilterPlan | undefined;
}

/** The result of removing or moving an entry. An entry that was already gone is not a failure. */
export type Outcome = 'done' | 'gone' | { readonly message: string };

/** Carries out the action: removes entries, moves them or, in a dry run, prints them. */
export interface Disposal {
  /**
   * Removes or moves one directory, or several non-directories that share a parent. Returns an
   * outcome for each entry. If the batch is a single file that has been renamed since the scan,
   * `currentName` is the file's new name.
   */
  dispose(entries: Batch, currentName?: ByteString): Promise<Outcome[]>;
}

/**
 * Whether entries must pass the checks of guard.ts before an action. If not, guard.ts is never
 * loaded.
 */
export function needsGuard({ options, protectedFolders }: RemovalContext): boolean {
  return options.copies !== undefined || (protectedFolders?.keptPaths.length ?? 0) > 0;
}
