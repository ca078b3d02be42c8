// Composes the stages of a search:
//
//   reader pool <-> scanner, with the filters as its rules -> callers' own tests -> the consumer
import { ALL_TYPES } from './core/entry-type';
import type { Flow } from './core/flow';
import type { Rule } from './core/review';
import { applyCallerTests, callerJudgeOf } from './filter/caller-tests';
import { and } from './filter/logic';
import { FilterPlan } from './filter/planner';
import { type } from './filter/type';
import { deepestLevel, type SearchOptions } from './options';
import { defaultEngine, defaultWorkers } from './read/engine';
import type { Waiting } from './read/reader';
import { Progress, type ScanPlan } from './scan/plan';
import { scanFlow } from './scan/release';

export interface Pipeline {
  readonly plan: ScanPlan;
  readonly progress: Progress;
  /** Reads nothing until it is pulled. */
  readonly flow: Flow;
}

const fetchForMatches: Rule = (review) => review.fetchMetadata(review.matches ?? review.present);

function planFilters({ only, filters = [] }: SearchOptions): FilterPlan | undefined {
  const all = only ? [type(only), ...filters] : filters;
  return all.length > 0 ? new FilterPlan(and(...all), {}) : undefined;
}

export function compose(options: SearchOptions, waiting: Waiting): Pipeline {
  const { resultFields = 0, mayEnter } = options;
  const engine = options.engine ?? defaultEngine();
  const filters = planFilters(options);
  const plan: ScanPlan = {
    roots: options.roots,
    minDepth: options.minDepth ?? 1,
    maxDepth: deepestLevel(options),
    followSymlinks: options.followSymlinks ?? false,
    sorted: !options.unsorted,
    depthFirst: !options.unsorted || mayEnter !== undefined,
    mayEnter,
    selection: [...(filters ? [filters.rule] : []), ...(resultFields ? [fetchForMatches] : [])],
    fields: resultFields | (filters?.fields ?? 0),
    statTypes: filters?.typesNeedingMetadata(resultFields !== 0) ?? (resultFields ? ALL_TYPES : 0),
    engine,
    workers: options.workers ?? defaultWorkers(engine),
    waiting,
  };

  const progress = new Progress();
  let flow = scanFlow(plan, progress);
  if (filters?.asksCaller) flow = applyCallerTests(flow, callerJudgeOf(filters.step));
  return { plan, progress, flow };
}
