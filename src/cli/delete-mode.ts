// The output mode of --delete.

import { Cost } from '../filter/filter';
import type { FilterPlan } from '../filter/step';
import { Field, fieldSet, IDENTITY_FIELDS } from '../model/metadata';
import { Requester } from '../read/requester';
import { EmptiedDirectories } from '../remove/emptied';
import { Remover } from '../remove/remover';
import { RemovalRoots } from '../remove/roots';
import type { SearchOptions } from '../search/options';
import { duplicates, rootsOf } from '../search/pipeline';
import { planFilters } from '../search/steps';
import { Confirmation } from './confirm';
import { type OutputMode, paths } from './output-modes';
import { UsageError } from './status';

/**
 * Whether removing one result could change whether another is listed, as when it breaks a link or
 * takes away an ignore file. The search must then finish before anything is removed.
 */
function resultsMayInterfere(options: SearchOptions, filters: FilterPlan): boolean {
  const readsHardLinks = (filters.fields & fieldSet(Field.links, Field.changed)) !== 0;
  const readsOthers = readsHardLinks || filters.followsLinks || filters.reads(Cost.custom);
  return readsOthers || options.gitignore === true;
}

function checkSafeguards(options: SearchOptions, filters: FilterPlan | undefined): void {
  if (!filters) throw new UsageError("--delete needs a filter; to remove everything, add -n '*'");
  const { sort = 'path', reverse, childrenFirst, unsorted } = options;
  const [order] = [
    sort !== 'path' && `--sort ${sort}`,
    reverse && '--reverse',
    childrenFirst && '--children-first',
    unsorted && '--unsorted',
  ].filter(Boolean);
  if (order) throw new UsageError(`--delete cannot be used with ${order}`);
}

export function deletion(): OutputMode {
  // `searchOverrides` sets these for `create`.
  let roots: RemovalRoots;
  let emptied: EmptiedDirectories | undefined;
  return {
    name: 'delete',
    worksInBackground: true,
    searchOverrides(options, timeField, style) {
      const filters = planFilters(options);
      // For extra copies the order chooses which one stays, and the search has ended before the first is known.
      const isListing = options.copies === undefined;
      if (isListing) checkSafeguards(options, filters);
      if (isListing && filters?.reads(Cost.entries))
        emptied = new EmptiedDirectories(planFilters(options, true) as FilterPlan);
      roots = new RemovalRoots(rootsOf(options));
      return {
        ...paths.searchOverrides?.(options, timeField, style),
        resultFields: roots.mayBeAmongResults ? IDENTITY_FIELDS : 0,
        beforeFilters: emptied,
        finishesFirst:
          isListing &&
          (roots.mayBeAmongResults || resultsMayInterfere(options, filters as FilterPlan)),
      };
    },
    create(context) {
      const { flags, options, report } = context;
      const requester = new Requester(options, roots.realPaths);
      return new Remover({
        requester,
        objection: options.copies && duplicates().copyGuard(requester),
        printer: flags.dryRun ? paths.create(context) : undefined,
        approval: flags.confirm && !flags.dryRun ? new Confirmation() : undefined,
        emptied,
        roots,
        report,
      });
    },
  };
}
