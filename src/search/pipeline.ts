// Composes the stages of a search:
//
//   reader pool <-> scanner, with its steps -> late predicates -> order -> copies -> limit
//     -> the consumer
import { isAbsolute, sep } from 'node:path';
import type { Flow } from '../model/flow';
import { reverseSiblings, sortNaturally } from '../order/siblings';
import { heldToEnd, limited, Sorter, sortKey } from '../order/sort';
import { defaultEngine, defaultWorkers } from '../read/engine';
import type { Waiting } from '../read/reader';
import { scanFlow } from '../scan/flow';
import { Progress, type ScanPlan, type ShouldDescend } from '../scan/plan';
import { dropRepeatedBirthWarnings, warnOfMissingBirth } from '../scan/steps';
import { asOptionError } from '../system/errors';
import { absolutePath, realDirectory } from '../system/paths';
import type { ByteString } from '../system/text';
import { maxDepthOf, type SearchOptions } from './options';
import { planSteps, type StepPlan } from './steps';

export interface Pipeline {
  readonly plan: ScanPlan;
  readonly steps: StepPlan;
  readonly progress: Progress;
  /** Reads nothing until it is pulled. */
  readonly flow: Flow;
}

/** The roots as they are printed. */
export function rootsOf({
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
  // When the first path to a directory hides the later ones, the scan itself cannot run backwards.
  const mustGoForwards = unique || roots.length > 1;
  return reverse && mustGoForwards ? new Sorter({ major: () => 0 }, true, limit) : undefined;
}

/** With a sort by depth and a limit, directories below the last result need not be read. */
function descendWithinLimit(
  { sort, reverse, limit, unique }: SearchOptions,
  sorter: Sorter | undefined,
): ShouldDescend[] {
  const applies = sorter && sort === 'depth' && limit !== undefined && !reverse && !unique;
  return applies ? [(block, index) => sorter.hasRoomFor(block.depth(index) + 1)] : [];
}

/** It needs node:crypto, which takes milliseconds to load. */
export function duplicates(): typeof import('../content/duplicates') {
  // biome-ignore lint/plugin: content/ is on a lower floor
  return require('../content/duplicates');
}

function mimeTypes(): typeof import('../content/mime-types') {
  // biome-ignore lint/plugin: content/ is on a lower floor
  return require('../content/mime-types');
}

function late(): typeof import('../filter/late') {
  // biome-ignore lint/plugin: filter/ is on a lower floor
  return require('../filter/late');
}

export function compose(
  options: SearchOptions,
  waiting: Waiting,
  steps: StepPlan = planSteps(options),
): Pipeline {
  const { minDepth = 1, unique = false, prune, limit, copies } = options;
  const engine = options.engine ?? defaultEngine();
  // Copies are looked for among all results, and the limit comes after that.
  const toSort = copies ? { ...options, limit: undefined } : options;
  const sorter = planSorter(toSort);
  const backwards = options.reverse === true && !sorter;
  const lateNode = steps.filters?.hasLatePredicate ? steps.filters.node : undefined;
  let evaluateLate = lateNode && late().lateEvaluatorOf(lateNode);
  if (evaluateLate && prune) evaluateLate = late().cachedForDirectories(evaluateLate);
  const shouldDescend = [
    ...(options.shouldDescend ? [options.shouldDescend] : []),
    ...descendWithinLimit(toSort, sorter),
    ...(evaluateLate && prune ? [late().descendUnlessMatched(evaluateLate, minDepth)] : []),
  ];
  // Which path to a directory is the first must not depend on timing.
  const inTreeOrder = !options.unsorted || unique;
  const childrenFirst = (options.childrenFirst ?? false) !== backwards;
  const siblingOrder = [
    ...(options.sort === 'natural' ? [sortNaturally] : []),
    ...(backwards ? [reverseSiblings] : []),
  ];
  // An ignore file must be seen before any of its siblings.
  const wholeDirectories = siblingOrder.length > 0 || options.gitignore === true;

  const plan: ScanPlan = {
    roots: rootsOf(options),
    base: options.base ?? '',
    minDepth,
    maxDepth: maxDepthOf(options),
    followSymlinks: options.followSymlinks ?? false,
    unique,
    sorted: inTreeOrder || wholeDirectories,
    wholeDirectories,
    readsSubtrees: !unique && !childrenFirst && shouldDescend.length + siblingOrder.length === 0,
    depthFirst: inTreeOrder || shouldDescend.length > 0,
    childrenFirst,
    shouldDescend,
    reportsOn: steps.deal?.owns,
    nameExclusions: steps.nameExclusions,
    exclusions: steps.exclusions,
    filtering: steps.filtering,
    siblingOrder,
    fields: steps.fields,
    statTypes: steps.statTypes,
    engine,
    workers: options.workers ?? defaultWorkers(engine),
    mayAddWorkers: options.workers === undefined,
    waiting,
  };

  const progress = new Progress();
  let flow = scanFlow(plan, progress);
  if (steps.filtering.includes(warnOfMissingBirth)) flow = dropRepeatedBirthWarnings(flow);
  if (lateNode && evaluateLate)
    flow = late().applyLate(flow, evaluateLate, late().concurrencyOf(lateNode));
  if (sorter) flow = sorter.sort(flow);
  if (copies) flow = duplicates().findCopies(flow, copies, options, progress.copies);
  if (limit !== undefined && copies !== 'groups') flow = limited(flow, limit);
  if (options.resultMimeTypes) flow = mimeTypes().withMimeTypes(flow, options);
  if (options.finishesFirst) flow = heldToEnd(flow);
  return { plan, steps, progress, flow };
}
