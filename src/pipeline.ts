// Composes the stages of a search:
//
//   reader pool <-> scanner, with its steps -> callers' own tests -> order -> limit -> the consumer
import { isAbsolute, sep } from 'node:path';
import { refusingFailure } from './core/errors';
import type { Flow } from './core/flow';
import { realDirectory } from './core/real-path';
import { absolutePath } from './core/root-path';
import type { ByteString } from './core/text';
import {
  applyCallerTests,
  callerJudgeOf,
  pruningGate,
  rememberingDirectories,
} from './filter/caller-tests';
import { noteMissingBirth, warningOnce } from './filter/missing-time';
import { deepestLevel, type SearchOptions } from './options';
import { sortKey } from './order/keys';
import { limited } from './order/limit';
import { Ranking } from './order/ranking';
import { reverseSiblings, sortNaturally } from './order/siblings';
import { defaultEngine, defaultWorkers } from './read/engine';
import type { Waiting } from './read/reader';
import { type Gate, Progress, type ScanPlan } from './scan/plan';
import { scanFlow } from './scan/release';
import { planSteps, type Steps } from './steps';

export interface Pipeline {
  readonly plan: ScanPlan;
  readonly progress: Progress;
  /** Reads nothing until it is pulled. */
  readonly flow: Flow;
}

/** The roots as they are printed. */
function rootsOf({ roots, base = '', absolute }: SearchOptions): readonly ByteString[] | undefined {
  if (!absolute) return roots;
  const isRelative = (root: ByteString): boolean => !isAbsolute(root);
  const all = roots ?? ['.'];
  const directory = all.some(isRelative) ? refusingFailure(() => realDirectory(base)) : sep;
  return all.map((root) => absolutePath(directory, root));
}

function planRanking({
  sort,
  clock,
  reverse = false,
  limit,
  unique,
  roots = [],
}: SearchOptions): Ranking | undefined {
  const key = sortKey(sort, clock);
  if (key) return new Ranking(key, reverse, limit);
  // Where the first of several paths stands for the rest, the walk itself cannot go backwards.
  const mustGoForwards = unique || roots.length > 1;
  return reverse && mustGoForwards ? new Ranking({ major: () => 0 }, true, limit) : undefined;
}

/** The shallowest few are known without going deeper than the last of them. */
function depthGate(
  { sort, reverse, limit, unique }: SearchOptions,
  ranking: Ranking | undefined,
): Gate[] {
  const applies = ranking && sort === 'depth' && limit !== undefined && !reverse && !unique;
  return applies ? [(block, index) => ranking.hasRoomFor(block.depth(index) + 1)] : [];
}

export function compose(
  options: SearchOptions,
  waiting: Waiting,
  steps: Steps = planSteps(options),
): Pipeline {
  const { minDepth = 1, unique = false, prune, limit } = options;
  const engine = options.engine ?? defaultEngine();
  const ranking = planRanking(options);
  const backwards = options.reverse === true && !ranking;
  let judge = steps.filters?.asksCaller ? callerJudgeOf(steps.filters.node) : undefined;
  if (judge && prune) judge = rememberingDirectories(judge);
  const gates = [
    ...(options.mayEnter ? [options.mayEnter] : []),
    ...depthGate(options, ranking),
    ...(judge && prune ? [pruningGate(judge, minDepth)] : []),
  ];
  // Which path to a directory is the first must not depend on timing.
  const inTreeOrder = !options.unsorted || unique;
  const childrenFirst = (options.childrenFirst ?? false) !== backwards;
  const arrangement = [
    ...(options.sort === 'natural' ? [sortNaturally] : []),
    ...(backwards ? [reverseSiblings] : []),
  ];
  // An ignore file must be seen before any of its siblings.
  const wholeDirectories = arrangement.length > 0 || options.gitignore === true;

  const plan: ScanPlan = {
    roots: rootsOf(options),
    base: options.base ?? '',
    minDepth,
    maxDepth: deepestLevel(options),
    followSymlinks: options.followSymlinks ?? false,
    unique,
    sorted: inTreeOrder || wholeDirectories,
    wholeDirectories,
    readsSubtrees: !unique && !childrenFirst && gates.length + arrangement.length === 0,
    depthFirst: inTreeOrder || gates.length > 0,
    childrenFirst,
    gates,
    screening: steps.screening,
    exclusions: steps.exclusions,
    selection: steps.selection,
    arrangement,
    fields: steps.fields,
    statTypes: steps.statTypes,
    engine,
    workers: options.workers ?? defaultWorkers(engine),
    mayAddWorkers: options.workers === undefined,
    waiting,
  };

  const progress = new Progress();
  let flow = scanFlow(plan, progress);
  if (steps.selection.includes(noteMissingBirth)) flow = warningOnce(flow);
  if (judge) flow = applyCallerTests(flow, judge);
  if (ranking) flow = ranking.sort(flow);
  if (limit !== undefined) flow = limited(flow, limit);
  return { plan, progress, flow };
}
