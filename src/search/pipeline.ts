// Composes the stages of a search:
//
//   reader pool <-> scanner, with its steps -> filters that may be slow or asynchronous
//     -> directory sizes (--whole) -> sort -> duplicates -> limit
//     -> directory contents (--whole) -> the consumer
import type { Flow } from '../model/flow';
import type { Needs, ShouldDescend } from '../model/needs';
import { reverseSiblings, sortNaturally } from '../order/siblings';
import { heldToEnd, limited, Sorter, sortKey } from '../order/sort';
import { defaultEngine, defaultWorkers } from '../read/engine';
import type { Waiting } from '../read/reader';
import { dropRepeatedBirthWarnings, warnOfMissingBirth } from '../scan/built-in-steps';
import { scanFlow } from '../scan/flow';
import type { ScanPlan } from '../scan/plan';
import { maxDepthOf, type SearchOptions } from './options';
import { planSteps, type StepPlan } from './plan-steps';
import type { Search } from './search';

export interface Pipeline {
  readonly plan: ScanPlan;
  /** The search's results. Nothing is read until the flow is iterated. */
  readonly flow: Flow;
}

function planSorter({
  sort,
  timeField,
  reverse = false,
  limit,
  unique,
  roots = [],
}: SearchOptions): Sorter | undefined {
  const key = sortKey(sort, timeField);
  if (key) return new Sorter(key, reverse, limit);
  // With `unique` or several roots, several paths may lead to one directory, and only the first
  // path is scanned. A backward scan would pick a different path. So the scan runs forwards, and a
  // sorter reverses the results.
  const mustGoForwards = unique || roots.length > 1;
  return reverse && mustGoForwards ? new Sorter({ major: () => 0 }, true, limit) : undefined;
}

/** In a sort by depth with a limit, directories deeper than the last result need not be read. */
function descendWithinLimit(
  { sort, reverse, limit, unique }: SearchOptions,
  sorter: Sorter | undefined,
): ShouldDescend[] {
  const applies = sorter && sort === 'depth' && limit !== undefined && !reverse && !unique;
  return applies ? [(block, index) => sorter.hasRoomFor(block.depth(index) + 1)] : [];
}

/** Loads the module on first use, because it imports node:crypto, which takes milliseconds to load. */
function originals(): typeof import('../remove/originals') {
  return require('../remove/originals');
}

function cloud(): typeof import('../content/cloud') {
  return require('../content/cloud');
}

function mimeTypes(): typeof import('../content/mime-types') {
  return require('../content/mime-types');
}

function late(): typeof import('../filter/late') {
  return require('../filter/late');
}

function wholes(): typeof import('./wholes') {
  return require('./wholes');
}

/**
 * Whether `--sort depth` can be done by scanning breadth-first, so that results stream without
 * waiting for the scan to end.
 */
function goesBreadthFirst(options: SearchOptions, needs: Needs, steps: StepPlan): boolean {
  const { sort, reverse, unique, limit, prune, roots = [] } = options;
  const decidesLate = needs.shouldDescend || unique || (prune && steps.filters?.hasLatePredicate);
  return sort === 'depth' && !reverse && limit === undefined && roots.length <= 1 && !decidesLate;
}

/**
 * Runs the search without its filters, order and limit, so that every directory's size can be
 * measured.
 */
function listEverything(search: Search, waiting: Waiting, needs: Needs): Flow {
  const everything = search.with({
    filters: [],
    only: undefined,
    sort: undefined,
    reverse: false,
    childrenFirst: false,
    unsorted: false,
    unique: false,
    limit: undefined,
    shard: undefined,
  });
  return compose(everything, waiting, needs).flow;
}

/** Composes the stages from the scanner up to and including the sort. */
function scanInOrder(search: Search, waiting: Waiting, needs: Needs, steps: StepPlan): Pipeline {
  const { options, progress } = search;
  const { minDepth = 1, unique = false, prune, copies } = options;
  const engine = options.engine ?? defaultEngine();
  // The search for duplicates needs every result, so the sort must not apply the limit. The limit
  // is applied after the duplicates are found.
  const toSort = copies ? { ...options, limit: undefined } : options;
  const breadthFirst = goesBreadthFirst(toSort, needs, steps);
  const sorter = breadthFirst ? undefined : planSorter(toSort);
  const backwards = options.reverse === true && !sorter;
  const lateNode = steps.filters?.hasLatePredicate ? steps.filters.node : undefined;
  let evaluateLate = lateNode && late().lateEvaluatorOf(lateNode);
  if (evaluateLate && prune) evaluateLate = late().cachedForDirectories(evaluateLate);
  const shouldDescend = [
    ...(needs.shouldDescend ? [needs.shouldDescend] : []),
    ...descendWithinLimit(toSort, sorter),
    ...(evaluateLate && prune ? [late().descendUnlessMatched(evaluateLate, minDepth)] : []),
  ];
  // `unique` scans only the first path to a directory, and the order decides which duplicate stays.
  // Both therefore override `unsorted`, whose order depends on timing.
  const inTreeOrder = !options.unsorted || unique || copies !== undefined;
  const childrenFirst = (options.childrenFirst ?? false) !== backwards;
  const siblingOrder = [
    ...(options.sort === 'natural' ? [sortNaturally] : []),
    ...(backwards ? [reverseSiblings] : []),
  ];
  // Two features need all of a directory's entries at once: sorting those entries, and finding the
  // ignore file that applies to them.
  const wholeDirectories = siblingOrder.length > 0 || options.gitignore === true;

  const plan: ScanPlan = {
    roots: search.roots.printed,
    resolvedRoots: search.roots,
    base: options.base ?? '',
    minDepth,
    maxDepth: maxDepthOf(options),
    followSymlinks: options.followSymlinks ?? false,
    unique,
    sorted: inTreeOrder || wholeDirectories,
    wholeDirectories,
    readsSubtrees: !unique && !backwards && !breadthFirst && shouldDescend.length === 0,
    natural: options.sort === 'natural',
    depthFirst: inTreeOrder || shouldDescend.length > 0,
    breadthFirst,
    childrenFirst,
    shouldDescend,
    reportsOn: steps.partition?.owns,
    nameExclusions: steps.nameExclusions,
    exclusions: steps.exclusions,
    filtering: steps.filtering,
    siblingOrder,
    fields: steps.fields,
    statTypes: steps.statTypes,
    exactMetadata: Boolean(options.isForAction || options.copies),
    engine,
    workers: options.workers ?? defaultWorkers(engine),
    mayAddWorkers: options.workers === undefined,
    waiting,
  };

  let flow = scanFlow(plan, progress);
  if (steps.filtering.includes(warnOfMissingBirth)) flow = dropRepeatedBirthWarnings(flow);
  if (lateNode && evaluateLate)
    flow = late().applyLate(flow, evaluateLate, late().concurrencyOf(lateNode));
  if (options.whole && steps.showsSizes) flow = wholes().withSizes({ search, plan, steps }, flow);
  if (options.whole && steps.filters?.readsWholeSizes) {
    const list = (wanted: Needs): Flow => listEverything(search, waiting, wanted);
    flow = wholes().measuringFirst(search, plan.maxDepth, list, flow);
  }
  return { plan, flow: sorter ? sorter.sort(flow) : flow };
}

export function compose(
  search: Search,
  waiting: Waiting,
  needs: Needs = {},
  steps: StepPlan = planSteps(search, needs),
): Pipeline {
  const { limit, copies, whole } = search.options;
  let { plan, flow } = scanInOrder(search, waiting, needs, steps);
  if (copies) {
    const kept = search.ofKeptFolders();
    const keptFlow = kept && scanInOrder(kept, waiting, needs, planSteps(kept, needs)).flow;
    flow = originals().selectCopies(search, keptFlow, flow);
  }
  if (limit !== undefined && copies !== 'groups') flow = limited(flow, limit, search.progress);
  if (needs.mimeTypes) flow = mimeTypes().withMimeTypes(flow, search.requester);
  if (copies || needs.mimeTypes || steps.filters?.hasLatePredicate)
    flow = cloud().countCloudFiles(flow);
  if (needs.finishesFirst) flow = heldToEnd(flow);
  if (whole && needs.contents) flow = wholes().withContents({ search, plan, steps }, needs, flow);
  if (whole) flow = wholes().withoutRepeatedErrors(flow);
  return { plan, flow };
}
