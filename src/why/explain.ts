// Explains whether a search lists a path and, if not, why.
import { lstatSync } from 'node:fs';
import type { EntryRef } from '../model/block';
import { TypeCode } from '../model/entry';
import { isWarning, ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { originalOf } from '../print/values';
import { pruneMatches } from '../scan/built-in-steps';
import { maxDepthOf, type SearchOptions } from '../search/options';
import { compose } from '../search/pipeline';
import { planSteps, type StepPlan } from '../search/plan-steps';
import { Search } from '../search/search';
import { describeErrno, errnoOf, isVanished } from '../system/errors';
import { encode, fromByteString, toByteString } from '../system/text';
import { namesFrom, type TracedEntry, Tracer } from './tracer';

/**
 * The path as the search lists it, or the reason that the path is not listed. With --extra-copies,
 * `original` is the kept file that the path is a copy of.
 */
type Explanation =
  { readonly listedAs: string; readonly original?: string } | { readonly reason: string };

function reasonIfMissing(path: string): string | undefined {
  try {
    lstatSync(encode(path.replace(/(?<=[^/])\/+$/, '')));
    return undefined;
  } catch (error) {
    return isVanished(errnoOf(error)) ? describeErrno(errnoOf(error)).reason : undefined;
  }
}

async function firstMatch(
  flow: Flow,
  isWanted: (batch: Batch, index: number) => boolean,
  errors: ScanError[],
): Promise<EntryRef | undefined> {
  for (const item of flow) {
    if (item instanceof Batch) {
      const index = item.indexes().find((candidate) => isWanted(item, candidate));
      if (index !== undefined) return { block: item.block, index };
    } else if (item instanceof ScanError) {
      errors.push(item);
    } else {
      await item;
    }
  }
  return undefined;
}

/**
 * Explains why an entry was rejected or pruned by a slow or asynchronous filter, such as one that
 * runs a command. Such filters run after the scanner has accepted the entry.
 */
function lateReason(
  { block, index, isPath, isMatch }: TracedEntry,
  { prune, whole }: SearchOptions,
  { filters }: StepPlan,
): string | undefined {
  if (!isMatch || !filters?.hasLatePredicate) return undefined;
  if (isPath) return filters.why(block, index);
  return prune && block.type(index) === TypeCode.dir
    ? pruneMatches(whole).why?.(block, index)
    : undefined;
}

function depthReason(options: SearchOptions, depth: number): string | undefined {
  const { minDepth = 1, recursive } = options;
  if (depth === 0) return minDepth > 0 ? 'it is a root; --min-depth 0 lists those' : undefined;
  if (depth < minDepth) return `its depth, ${depth}, is less than --min-depth ${minDepth}`;
  if (depth <= maxDepthOf(options)) return undefined;
  return recursive
    ? `its depth, ${depth}, is more than --max-depth ${maxDepthOf(options)}`
    : 'it is in a subdirectory, and the search is not recursive (-r)';
}

/**
 * Explains why the scan stopped at this entry, which is the path that --why asks about or an
 * ancestor of that path.
 */
function reasonAt(
  { block, index, isPath, reason }: TracedEntry,
  options: SearchOptions,
  errors: ScanError[],
): string | undefined {
  const path = block.path(index);
  const error = errors.find(({ bytes }) => bytes.equals(encode(path)));
  // If an error prevents a filter from testing an entry, the filter rejects the entry. The error is
  // then the real reason that the entry is not listed.
  if (error && !(isPath && (error.operation === 'loop' || !reason))) return error.message;
  if (reason) return `${isPath ? 'it' : path} ${reason}`;
  if (isPath) return undefined;
  const isUnfollowed = block.type(index) === TypeCode.link && !options.followSymlinks;
  return isUnfollowed ? `${path} is a link, and links are not followed (-L)` : undefined;
}

/**
 * Checks the options whose effect depends on other results, and which therefore need a full search:
 * --unique, --limit, --strict and the search for duplicates.
 */
async function checkByFullSearch(
  search: Search,
  steps: StepPlan,
  listedAs: string,
  strict: boolean,
): Promise<Explanation> {
  const { options } = search;
  const errors: ScanError[] = [];
  let original: string | undefined;
  const isListed = async (changes: SearchOptions): Promise<boolean> => {
    const { flow } = compose(search.with(changes), 'blocking', {}, steps);
    errors.length = 0;
    const found = await firstMatch(
      flow,
      ({ block }, index) => block.path(index) === listedAs,
      errors,
    );
    if (found && options.copies === 'extra') original = originalOf(found.block, found.index);
    return found !== undefined;
  };
  if (options.unique && !(await isListed({ limit: undefined, copies: undefined }))) {
    return { reason: 'a directory that holds it is entered by an earlier path (--unique)' };
  }
  if (options.copies && !(await isListed({ limit: undefined }))) {
    const failure = errors.find(({ bytes }) => bytes.equals(encode(listedAs)));
    const reason =
      options.copies === 'groups'
        ? 'it is in no group of equal files (--duplicates)'
        : 'it is not a copy of an earlier result (--extra-copies)';
    return { reason: failure?.message ?? reason };
  }
  if ((strict || options.limit !== undefined) && !(await isListed({}))) {
    return { reason: `it comes after the first ${options.limit} (--limit)` };
  }
  const stop = strict && errors.find((error) => !isWarning(error));
  return stop
    ? { reason: `the search stops before it (--strict), at ${stop.message}` }
    : { listedAs, original };
}

/**
 * Explains a path by running the real search, restricted to the directories between a root and the
 * path.
 */
export async function explainPath(
  options: SearchOptions,
  path: string,
  strict: boolean,
): Promise<Explanation> {
  const missing = reasonIfMissing(path);
  if (missing) return { reason: missing };
  const search = new Search(options);
  try {
    return await trace(search, path, strict);
  } finally {
    search.close();
  }
}

async function trace(whole: Search, path: string, strict: boolean): Promise<Explanation> {
  const isInKeptGroups =
    whole.options.copies === 'groups' && whole.protectedFolders?.isKept(toByteString(path));
  const search = (isInKeptGroups && whole.ofKeptFolders()) || whole;
  const { options } = search;
  const roots = options.roots?.map(fromByteString) ?? ['.'];
  const depths = roots.flatMap((root) => namesFrom(root, path, search.roots)?.length ?? []);
  if (depths.length === 0) {
    const isKept = search.protectedFolders?.isKept(toByteString(path));
    return { reason: isKept ? 'it is protected by --keep' : 'it is not under any root' };
  }

  const steps = planSteps(search);
  const tracer = new Tracer(path, search.roots);
  const traceOptions = {
    unsorted: false,
    sort: undefined,
    reverse: false,
    childrenFirst: false,
    limit: undefined,
    unique: false,
    copies: undefined,
  };
  const errors: ScanError[] = [];
  const listed = await firstMatch(
    compose(search.with(traceOptions), 'blocking', {}, tracer.instrument(steps)).flow,
    ({ block }, index) => tracer.tracedAt(block, index)?.isPath === true,
    errors,
  );
  const listedAs = listed?.block.path(listed.index);
  if (listedAs !== undefined)
    return checkByFullSearch(whole, isInKeptGroups ? planSteps(whole) : steps, listedAs, strict);

  // If one root lies inside another, only the inner root's scan reaches the path. So put the scans
  // that reached the path first, to prefer their explanation.
  const tracedEntries = [...tracer.deepest.values()].sort(
    (a, b) => Number(b.isPath) - Number(a.isPath),
  );
  for (const traced of tracedEntries)
    if (traced.isPath || traced.block.depth(traced.index) < maxDepthOf(options))
      traced.reason ??= lateReason(traced, options, steps);
  const reasons = tracedEntries.map((traced) => reasonAt(traced, options, errors));
  const reason =
    reasons.find(Boolean) ??
    depthReason(
      options,
      depths.reduce((a, b) => Math.min(a, b)),
    ) ??
    errors[0]?.message;
  return { reason: reason ?? 'no directory on the way lists it under that name' };
}
