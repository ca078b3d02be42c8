// Turns a search's options into the steps that the scanner applies to each block.

import {
  excludeContaining,
  excludeGlobs,
  excludeHidden,
  parseExclusion,
} from '../filter/exclusions';
import { and } from '../filter/filter';
import { type } from '../filter/metadata';
import { FilterPlan } from '../filter/step';
import { ALL_TYPES, TypeCode, type TypeSet } from '../model/entry';
import {
  BASIC_FIELDS,
  FILE_FIELDS,
  Field,
  type FieldSet,
  fieldSet,
  IDENTITY_FIELDS,
} from '../model/metadata';
import type { Step } from '../model/step';
import { sortKey } from '../order/sort';
import type { ManagedFolders } from '../remove/managed-folders';
import {
  fetchMetadataOf,
  fetchTargetModes,
  fetchTargets,
  pruneMatches,
  stayOnFileSystem,
  warnOfMissingBirth,
} from '../scan/steps';
import type { Deal } from '../shard/deal';
import { maxDepthOf, type SearchOptions } from './options';

export interface StepPlan {
  /** Exclusions that read only the name, and so run before unknown types are looked up. */
  readonly nameExclusions: readonly Step[];
  readonly exclusions: readonly Step[];
  readonly filtering: readonly Step[];
  readonly filters: FilterPlan | undefined;
  readonly deal: Deal | undefined;
  readonly managed: ManagedFolders | undefined;
  /** The metadata that any stage reads, and the types that are sure to need it. */
  readonly fields: FieldSet;
  readonly statTypes: TypeSet;
}

export function planFilters(options: SearchOptions, assumeEmpty = false): FilterPlan | undefined {
  const { only, filters = [] } = options;
  const all = only ? [type(only), ...filters] : filters;
  return all.length > 0 ? new FilterPlan(and(...all), { ...options, assumeEmpty }) : undefined;
}

function planIgnoring({
  gitignore = false,
  ignoreFiles = [],
  base = '',
  isForAction,
}: SearchOptions): Step | false {
  if (!gitignore && ignoreFiles.length === 0) return false;
  // biome-ignore lint/plugin: ignore/ is on a lower floor
  const { IgnoreStep } = require('../ignore/step') as typeof import('../ignore/step');
  return new IgnoreStep(ignoreFiles, base, gitignore, isForAction);
}

/** The globs that need the entry's type, or the others. They make one step, apart from those that are watched. */
function planExclusions(
  { excludes = [], watchedExcludes, caseSensitive }: SearchOptions,
  directoriesOnly: boolean,
): Step[] {
  const stepFor = (sources: readonly string[], onMatch?: () => void): Step[] => {
    const globs = sources
      .filter((source) => !directoriesOnly || source.includes('/'))
      .flatMap((source) => parseExclusion(source, caseSensitive))
      .filter((glob) => glob.directoriesOnly === directoriesOnly);
    return globs.length > 0 ? [excludeGlobs(globs, onMatch)] : [];
  };
  return [
    ...[...(watchedExcludes ?? [])].flatMap(([source, onMatch]) => stepFor([source], onMatch)),
    ...stepFor(excludes.filter((source) => !watchedExcludes?.has(source))),
  ];
}

function kinds(): typeof import('../content/kinds') {
  // biome-ignore lint/plugin: content/ is on a lower floor
  return require('../content/kinds');
}

function shards(): typeof import('../shard/deal') {
  // biome-ignore lint/plugin: shard/ is on a lower floor
  return require('../shard/deal');
}

function managedFolders(options: SearchOptions): ManagedFolders {
  // biome-ignore lint/plugin: remove/ is on a lower floor
  const loaded = require('../remove/managed-folders') as typeof import('../remove/managed-folders');
  return new loaded.ManagedFolders(maxDepthOf(options));
}

function enabledSteps(...steps: (Step | false | undefined)[]): Step[] {
  return steps.filter((step) => typeof step === 'object');
}

export function planSteps(options: SearchOptions): StepPlan {
  const { markers = [], resultFields = 0, oneFileSystem } = options;
  const { minDepth = 1, maxDepth } = options;
  const globSteps = (directoriesOnly: boolean): Step[] => planExclusions(options, directoriesOnly);
  const deal = options.shard && new (shards().Deal)(options.shard, options.roots, options.base);
  const managed = options.copies === 'extra' ? managedFolders(options) : undefined;
  const nameExclusions = enabledSteps(
    deal?.entering,
    options.noHidden && excludeHidden,
    ...globSteps(false),
  );
  const exclusions = enabledSteps(
    ...globSteps(true),
    planIgnoring(options),
    managed,
    oneFileSystem && stayOnFileSystem,
    ...markers.map(excludeContaining),
  );

  const filters = planFilters(options);
  const key = sortKey(options.sort, options.timeField);
  const fileFields = (options.fileFields ?? 0) | (options.copies ? FILE_FIELDS : 0);
  const resultTypes =
    resultFields || filters?.lateFields
      ? ALL_TYPES
      : (key?.types ?? 0) | (fileFields && 1 << TypeCode.file);
  const fields = resultFields | fileFields | (key?.fields ?? 0) | (filters?.fields ?? 0);
  const filtering = enabledSteps(
    options.beforeFilters,
    filters,
    // Which path to a directory comes first must not depend on the filters.
    !options.unique && filters?.pruning,
    options.prune && !filters?.hasLatePredicate && pruneMatches,
    resultTypes !== 0 && fetchMetadataOf(resultTypes, filters),
    options.resultKinds && kinds().fetchKinds,
    options.resultTargets && fetchTargets,
    options.resultTargetModes && fetchTargetModes,
    options.timeField === 'born' && (fields & fieldSet(Field.born)) !== 0 && warnOfMissingBirth,
    deal?.listing,
  );

  // The reader fetches metadata with the block only if no step could make the stat unnecessary.
  const maySkipStat = nameExclusions.length + exclusions.length > 0 || minDepth > 1;
  const statTypes = maySkipStat ? 0 : (filters?.typesNeedingMetadata(resultTypes) ?? resultTypes);
  // The reader gives a mount point its own block when it tries to enter it or to stat it. At the
  // depth limit it enters nothing, so it must stat directories there. Otherwise a request that
  // hangs on the mount would hold up the directories around it.
  const mayRequestAtMaxDepth =
    (fields !== 0 || filters?.fetches) && maxDepthOf(options) > 1 && maxDepth;
  return {
    nameExclusions,
    exclusions,
    filtering,
    filters,
    deal,
    managed,
    fields:
      BASIC_FIELDS |
      fields |
      (oneFileSystem ? fieldSet(Field.device) : 0) |
      (options.followSymlinks ? IDENTITY_FIELDS : 0),
    statTypes: statTypes | (1 << TypeCode.unknown) | (mayRequestAtMaxDepth ? 1 << TypeCode.dir : 0),
  };
}
