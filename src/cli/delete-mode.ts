// The output mode of --delete.

import { lstatSync, statSync } from 'node:fs';
import { Cost } from '../filter/filter';
import type { FilterPlan } from '../filter/step';
import { type Identity, identityKey, identityOf } from '../model/directory';
import { Field, fieldSet, IDENTITY_FIELDS } from '../model/metadata';
import { Requester } from '../read/requester';
import { EmptiedDirectories } from '../remove/emptied';
import { Remover } from '../remove/remover';
import type { SearchOptions } from '../search/options';
import { planFilters } from '../search/steps';
import { locateForFs } from '../system/paths';
import { Confirmation } from './confirm';
import { type OutputMode, paths } from './output-modes';
import { UsageError } from './status';

function hasSeveralRoots({ roots = [] }: SearchOptions): boolean {
  return roots.length > 1;
}

/**
 * Whether removing one result could change whether another is listed, as when it breaks a link or
 * takes away an ignore file. The search must then finish before anything is removed.
 */
function resultsMayInterfere(options: SearchOptions, filters: FilterPlan): boolean {
  const readsHardLinks = (filters.fields & fieldSet(Field.links, Field.changed)) !== 0;
  const readsOthers = readsHardLinks || filters.followsLinks || filters.reads(Cost.custom);
  return readsOthers || options.gitignore === true || hasSeveralRoots(options);
}

/** The directories among the roots, and the links that were given for them. */
function rootIdentities({ roots = [], base = '' }: SearchOptions): Set<string> {
  const keys = new Set<string>();
  for (const root of roots) {
    try {
      const path = locateForFs(base, root.replace(/(?<=[^/])\/+$/, ''));
      const target = statSync(path, { bigint: true });
      if (!target.isDirectory()) continue;
      for (const stats of [target, lstatSync(path, { bigint: true })])
        keys.add(identityKey(identityOf(stats)));
    } catch {
      // The scan reports a root that cannot be looked up.
    }
  }
  return keys;
}

function rootTest(options: SearchOptions): (identity: Identity) => boolean {
  const keys = rootIdentities(options);
  return (identity) => keys.has(identityKey(identity));
}

export function deletion(): OutputMode {
  let emptied: EmptiedDirectories | undefined;
  return {
    name: 'delete',
    worksInBackground: true,
    searchOverrides(options, timeField, style) {
      const filters = planFilters(options);
      if (!filters)
        throw new UsageError("--delete needs a filter; to remove everything, add -n '*'");
      if ((options.sort ?? 'path') !== 'path')
        throw new UsageError(`--delete cannot be used with --sort ${options.sort}`);
      if (filters.reads(Cost.entries))
        emptied = new EmptiedDirectories(planFilters(options, true) as FilterPlan);
      return {
        ...paths.searchOverrides?.(options, timeField, style),
        resultFields: hasSeveralRoots(options) ? IDENTITY_FIELDS : 0,
        beforeFilters: emptied,
        finishesFirst: resultsMayInterfere(options, filters),
      };
    },
    create(context) {
      const { flags, options, report } = context;
      return new Remover({
        requester: new Requester(options),
        printer: flags.dryRun ? paths.create(context) : undefined,
        approval: flags.confirm && !flags.dryRun ? new Confirmation() : undefined,
        emptied,
        isRoot: hasSeveralRoots(options) ? rootTest(options) : undefined,
        report,
      });
    },
  };
}
