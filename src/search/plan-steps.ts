// Turns a search's options into the steps that the scanner applies to each block of entries.

import type { FilterPlan } from '../filter/apply-filter';
import {
  excludeContaining,
  excludeGlobs,
  excludeHidden,
  parseExclusion,
} from '../filter/exclusions';
import { GlobSet } from '../filter/glob-set';
import { ALL_TYPES, TypeCode, type TypeSet } from '../model/entry';
import {
  BASIC_FIELDS,
  FILE_FIELDS,
  Field,
  type FieldSet,
  fieldSet,
  IDENTITY_FIELDS,
} from '../model/metadata';
import type { Needs } from '../model/needs';
import type { Step } from '../model/step-interface';
import { sortKey } from '../order/sort';
import {
  fetchMetadataOf,
  fetchTargetModes,
  fetchTargets,
  noteSizes,
  pruneMatches,
  stayOnFileSystem,
  warnOfMissingBirth,
} from '../scan/built-in-steps';
import type { Partition } from '../shard/partition';
import { maxDepthOf, type SearchOptions } from './options';
import type { Search } from './search';

export interface StepPlan {
  /**
   * Exclusions that need only an entry's name. They run before any stat that is needed to learn the
   * entry's type.
   */
  readonly nameExclusions: readonly Step[];
  readonly exclusions: readonly Step[];
  readonly filtering: readonly Step[];
  readonly filters: FilterPlan | undefined;
  readonly partition: Partition | undefined;
  /**
   * `fields` is the metadata that any stage reads. `statTypes` are the entry types that always need
   * a stat.
   */
  readonly fields: FieldSet;
  readonly statTypes: TypeSet;
  /**
   * Whether the results' sizes are needed, for sorting or by the code that receives the results.
   */
  readonly showsSizes: boolean;
}

function planIgnoring({
  gitignore = false,
  ignoreFiles = [],
  base = '',
  isForAction,
}: SearchOptions): Step | false {
  if (!gitignore && ignoreFiles.length === 0) return false;
  const { IgnoreStep } = require('../ignore/apply-rules') as typeof import('../ignore/apply-rules');
  return new IgnoreStep(ignoreFiles, base, gitignore, isForAction);
}

/**
 * Builds a step that applies --exclude globs. If `directoriesOnly` is true, the step applies only
 * directory globs, such as `build/`. If false, it applies all the other globs.
 */
function planExclusions(
  { options, roots }: Search,
  needs: Needs,
  directoriesOnly: boolean,
): Step | false {
  const globs = (options.excludes ?? [])
    .filter((source) => !directoriesOnly || source.includes('/'))
    .flatMap((source) => parseExclusion(source, options.caseSensitive))
    .filter((glob) => glob.directoriesOnly === directoriesOnly);
  return globs.length > 0 && excludeGlobs(new GlobSet(globs, roots), needs.onExcluded);
}

function kinds(): typeof import('../content/kinds') {
  return require('../content/kinds');
}

function shards(): typeof import('../shard/partition') {
  return require('../shard/partition');
}

export function enabledSteps(...steps: (Step | false | undefined)[]): Step[] {
  return steps.filter((step) => typeof step === 'object');
}

/** The metadata fields that the scanner and the exclusion steps need. */
export function baseFields({ oneFileSystem, followSymlinks }: SearchOptions): FieldSet {
  return (
    BASIC_FIELDS |
    (oneFileSystem ? fieldSet(Field.device) : 0) |
    (followSymlinks ? IDENTITY_FIELDS : 0)
  );
}

export function planSteps(search: Search, needs: Needs = {}): StepPlan {
  const { options } = search;
  const { markers = [], oneFileSystem, minDepth = 1, maxDepth, whole, diskUsage = false } = options;
  const { fields: resultFields = 0 } = needs;
  const partition = options.shard && new (shards().Partition)(options.shard, search.roots);
  const nameExclusions = enabledSteps(
    partition?.entering,
    options.noHidden && excludeHidden,
    needs.beforeExclusions,
    planExclusions(search, needs, false),
  );
  const exclusions = enabledSteps(
    planExclusions(search, needs, true),
    planIgnoring(options),
    search.managedFolders,
    oneFileSystem && stayOnFileSystem,
    ...markers.map((marker) => excludeContaining(marker, needs.onExcluded)),
  );

  const filters = search.planFilters();
  const key = sortKey(options.sort, options.timeField);
  const fileFields = (needs.fileFields ?? 0) | (options.copies ? FILE_FIELDS : 0);
  const showsSizes =
    (!needs.contents && (resultFields & fieldSet(Field.size)) !== 0) || options.sort === 'size';
  const showsUsage = showsSizes && diskUsage;
  const resultTypes =
    resultFields || filters?.lateFields || showsUsage
      ? ALL_TYPES
      : (key?.types ?? 0) | (fileFields && 1 << TypeCode.file);
  const fields =
    resultFields |
    fileFields |
    (key?.fields ?? 0) |
    (filters?.fields ?? 0) |
    (showsUsage ? fieldSet(Field.blocks) : 0);
  // With --whole, a matching directory may contain a protected folder, such as a --keep folder. If
  // tsfind walks the directory itself, it can skip the protected folder. But another program that
  // is given the directory's path might remove everything inside. So such a directory is a result
  // only when tsfind walks it.
  const readsWholes = whole && (needs.contents || (showsSizes && !options.isForAction));
  const filtering = enabledSteps(
    // Protected folders are left out by a filtering step and not by an exclusion, because
    // exclusions do not apply to roots.
    readsWholes ? search.protectedFolders?.amongWholes : search.protectedFolders,
    needs.beforeFilters,
    filters,
    // With the `unique` option, a directory that several paths lead to is entered only through the
    // first path. Filters must not skip subtrees then, because that could change which path is
    // first.
    !options.unique && filters?.pruning,
    options.prune && !filters?.hasLatePredicate && pruneMatches(whole, filters?.stopsAtMatches),
    resultTypes !== 0 && fetchMetadataOf(resultTypes, filters),
    showsSizes && (whole || diskUsage) && noteSizes(diskUsage),
    needs.kinds && kinds().fetchKinds,
    needs.targets && fetchTargets,
    needs.targetModes && fetchTargetModes,
    options.timeField === 'born' && (fields & fieldSet(Field.born)) !== 0 && warnOfMissingBirth,
    partition?.listing,
  );

  // The reader can stat entries as it reads a directory. That is turned off if an exclusion or
  // `minDepth` may drop entries later, since their stats would be wasted.
  const maySkipStat = nameExclusions.length + exclusions.length > 0 || minDepth > 1;
  const statTypes = maySkipStat ? 0 : (filters?.typesNeedingMetadata(resultTypes) ?? resultTypes);
  // Stat the directories at the depth limit, to find out which are mount points. The reader would
  // notice a mount point on entering it, but these directories are never entered. A file operation
  // on a mount point may hang, so the reader gives each mount point its own batch of entries, where
  // it cannot delay other directories.
  const mayRequestAtMaxDepth =
    (fields !== 0 || filters?.fetches) && maxDepthOf(options) > 1 && maxDepth;
  return {
    nameExclusions,
    exclusions,
    filtering,
    filters,
    partition,
    fields: baseFields(options) | fields,
    showsSizes,
    statTypes: statTypes | (1 << TypeCode.unknown) | (mayRequestAtMaxDepth ? 1 << TypeCode.dir : 0),
  };
}
