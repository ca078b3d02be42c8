// The output mode of --delete.

import { Cost } from '../filter/filter';
import type { FilterPlan } from '../filter/step';
import { IDENTITY_FIELDS } from '../model/metadata';
import { EmptiedDirectories } from '../remove/emptied';
import { Remover } from '../remove/remover';
import { RemovalRoots } from '../remove/roots';
import type { SearchOptions } from '../search/options';
import { duplicates } from '../search/pipeline';
import { Confirmation } from './confirm';
import { type OutputMode, paths, withNeeds } from './output-modes';
import { UsageError } from './status';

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
  return {
    name: 'delete',
    worksInBackground: true,
    create(context) {
      const { flags, search, report } = context;
      const { options, requester } = search;
      const filters = search.planFilters();
      // For extra copies the order chooses which one stays, and the search has ended before the first is known.
      const isListing = options.copies === undefined;
      if (isListing) checkSafeguards(options, filters);
      const emptied =
        isListing && filters?.reads(Cost.entries)
          ? new EmptiedDirectories(search.planFilters(true) as FilterPlan)
          : undefined;
      const roots = new RemovalRoots(search.roots);
      const printer = flags.dryRun ? paths.create(context) : undefined;
      const mayInterfere =
        roots.mayBeAmongResults || filters?.dependsOnOtherEntries || options.gitignore;
      const needs = {
        ...printer?.needs,
        fields: roots.mayBeAmongResults ? IDENTITY_FIELDS : 0,
        beforeFilters: emptied,
        finishesFirst: isListing && mayInterfere,
      };
      return withNeeds(
        needs,
        new Remover({
          requester,
          objection: options.copies && duplicates().copyGuard(requester),
          printer,
          approval: flags.confirm && !flags.dryRun ? new Confirmation() : undefined,
          emptied,
          roots,
          report,
        }),
      );
    },
  };
}
