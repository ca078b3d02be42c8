// Turns a search's options into the rules that the scanner applies to each listing.
import { ALL_TYPES, TypeCode, type TypeSet } from './core/entry-type';
import { Field, type FieldSet, fieldSet } from './core/metadata';
import type { NamedRule } from './core/review';
import {
  excludeContaining,
  excludeGlob,
  excludeHidden,
  excludesOnlyDirectories,
} from './filter/exclusions';
import { and } from './filter/logic';
import { noteMissingBirth } from './filter/missing-time';
import { FilterPlan } from './filter/planner';
import { type } from './filter/type';
import type { SearchOptions } from './options';
import { sortKey } from './order/keys';
import { pruneMatches, stayOnFileSystem } from './scan/boundaries';
import { fetchMetadataOf, fetchTargets } from './scan/details';

export interface Rules {
  /** Exclusions that go by name alone, and so come before types are looked up. */
  readonly screening: readonly NamedRule[];
  readonly exclusions: readonly NamedRule[];
  readonly selection: readonly NamedRule[];
  readonly filters: FilterPlan | undefined;
  /** The metadata that any stage reads, and the types that are sure to need it. */
  readonly fields: FieldSet;
  readonly statTypes: TypeSet;
}

function planFilters(options: SearchOptions): FilterPlan | undefined {
  const { only, filters = [] } = options;
  const all = only ? [type(only), ...filters] : filters;
  return all.length > 0 ? new FilterPlan(and(...all), options) : undefined;
}

function planIgnoring({
  gitignore = false,
  ignoreFiles = [],
  base = '',
}: SearchOptions): NamedRule | false {
  if (!gitignore && ignoreFiles.length === 0) return false;
  const { Ignoring } = require('./ignore/ignoring') as typeof import('./ignore/ignoring');
  return new Ignoring(ignoreFiles, base, gitignore);
}

function those(...rules: (NamedRule | false | undefined)[]): NamedRule[] {
  return rules.filter((rule) => typeof rule === 'object');
}

export function planRules(options: SearchOptions): Rules {
  const { excludes = [], markers = [], resultFields = 0, oneFileSystem, minDepth = 1 } = options;
  const globRules = (forDirectories: boolean): NamedRule[] =>
    excludes
      .filter((pattern) => excludesOnlyDirectories(pattern) === forDirectories)
      .map((pattern) => excludeGlob(pattern, options.caseSensitive));
  const screening = those(options.noHidden && excludeHidden, ...globRules(false));
  const exclusions = those(
    ...globRules(true),
    planIgnoring(options),
    oneFileSystem && stayOnFileSystem,
    ...markers.map(excludeContaining),
  );

  const filters = planFilters(options);
  const key = sortKey(options.sort, options.clock);
  const resultTypes = resultFields ? ALL_TYPES : (key?.types ?? 0);
  const fields = resultFields | (key?.fields ?? 0) | (filters?.fields ?? 0);
  const selection = those(
    filters,
    options.prune && !filters?.asksCaller && pruneMatches,
    resultTypes !== 0 && fetchMetadataOf(resultTypes),
    options.resultTargets && fetchTargets,
    options.clock === 'born' && (fields & fieldSet(Field.born)) !== 0 && noteMissingBirth,
  );

  // Metadata may come with the listing only where no rule could have spared it.
  const mayBeSpared = screening.length + exclusions.length > 0 || minDepth > 1;
  const statTypes = mayBeSpared ? 0 : (filters?.typesNeedingMetadata(resultTypes) ?? resultTypes);
  const mountTypes =
    screening.length === 0 && exclusions[0] === stayOnFileSystem ? 1 << TypeCode.dir : 0;
  return {
    screening,
    exclusions,
    selection,
    filters,
    fields: fields | (oneFileSystem ? fieldSet(Field.device) : 0),
    statTypes: statTypes | mountTypes,
  };
}
