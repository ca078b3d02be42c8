// One run of a search. Holds the state that is shared by the pipeline's stages and by the code that
// consumes the results.
import { isAbsolute, sep } from 'node:path';
import type { DirectorySizes } from '../content/directory-sizes';
import { FilterPlan } from '../filter/apply-filter';
import { and } from '../filter/filter';
import { type } from '../filter/metadata';
import type { Batch } from '../model/flow';
import type { Requester } from '../read/requester';
import { ResolvedRoots } from '../read/resolved-roots';
import type { ManagedFolders } from '../remove/managed-folders';
import type { ProtectedFolders } from '../remove/protected-folders';
import { Progress } from '../scan/plan';
import { asOptionError } from '../system/errors';
import { absolutePath, realDirectory } from '../system/paths';
import type { ByteString } from '../system/text';
import { maxDepthOf, type SearchOptions } from './options';

function printedRoots({
  roots,
  base = '',
  absolute,
}: SearchOptions): readonly ByteString[] | undefined {
  if (!absolute) return roots;
  const isRelative = (root: ByteString): boolean => !isAbsolute(root);
  const all = roots ?? ['.'];
  const directory = all.some(isRelative) ? asOptionError(() => realDirectory(base)) : sep;
  return all.map((root) => absolutePath(directory, root));
}

function managed(): typeof import('../remove/managed-folders') {
  return require('../remove/managed-folders');
}

function protection(): typeof import('../remove/protected-folders') {
  return require('../remove/protected-folders');
}

function requesters(): typeof import('../read/requester') {
  return require('../read/requester');
}

/** One run of a search. The code that creates a `Search` must call `close`. */
export class Search {
  readonly roots: ResolvedRoots;
  readonly progress: Progress;
  /**
   * Keeps the scan out of folders that a program manages, such as trash and snapshots. Set only
   * with --extra-copies.
   */
  readonly managedFolders: ManagedFolders | undefined;
  /** The folders that actions must not touch. Set only if the option `keep` or `moveTo` is given. */
  readonly protectedFolders: ProtectedFolders | undefined;
  /**
   * The files found in the folders of the `keep` option. Only a search for duplicates fills this
   * list.
   */
  readonly keptFiles: Batch[] = [];
  /**
   * The total size of each directory. It is measured before the scan if the option `whole` is set
   * and a filter tests sizes.
   */
  directorySizes: DirectorySizes | undefined = undefined;
  private openRequester: Requester | undefined = undefined;

  constructor(
    readonly options: SearchOptions,
    private readonly owner?: Search,
  ) {
    const hasOwnRoots = !owner || owner.options.roots !== options.roots;
    this.roots = hasOwnRoots ? new ResolvedRoots(printedRoots(options), options.base) : owner.roots;
    this.progress = owner?.progress ?? new Progress();
    this.managedFolders = owner?.managedFolders;
    if (options.copies === 'extra')
      this.managedFolders ??= new (managed().ManagedFolders)(this.roots, maxDepthOf(options), [
        ...(options.roots ?? []),
        ...(options.keep ?? []),
      ]);
    if (options.keep || options.moveTo !== undefined)
      this.protectedFolders =
        owner?.protectedFolders ?? new (protection().ProtectedFolders)(this.roots, options);
  }

  /**
   * Returns a copy of this search with changed options. The copy shares this search's `requester`
   * and progress counters, and need not be closed.
   */
  with(changes: SearchOptions): Search {
    return new Search({ ...this.options, ...changes }, this);
  }

  /**
   * Returns a second search, which reads the folders of the `keep` option and any roots inside
   * those folders. Returns undefined unless this search looks for duplicates and has `keep` set.
   */
  ofKeptFolders(): Search | undefined {
    const { keep, copies, roots = ['.'] } = this.options;
    if (!keep || !copies) return undefined;
    const inner = roots.filter((root) => this.protectedFolders?.isKept(root));
    return this.with({ roots: [...keep, ...inner], keep: undefined, moveTo: undefined });
  }

  /**
   * The object that performs file operations on entries that the scanner has already listed: reads,
   * checks and removals.
   */
  get requester(): Requester {
    if (this.owner) return this.owner.requester;
    this.openRequester ??= new (requesters().Requester)(this.options, this.roots);
    return this.openRequester;
  }

  /**
   * Plans the search's filters, or returns undefined if there are none. `assumeEmpty` makes the
   * `empty` filter pass every directory.
   */
  planFilters(assumeEmpty = false): FilterPlan | undefined {
    const { only, filters = [] } = this.options;
    const all = only ? [type(only), ...filters] : filters;
    if (all.length === 0) return undefined;
    return new FilterPlan(and(...all), { ...this.options, assumeEmpty, search: this });
  }

  /** Frees the threads and descriptors of the requester. */
  close(): void {
    this.openRequester?.close();
  }
}
