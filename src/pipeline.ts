// Composes the stages of a search:
//
//   reader pool <-> scanner (with the filters as its rules) -> order -> the consumer
import type { Flow } from './core/flow';
import { and } from './filter/logic';
import { selectionRule } from './filter/planner';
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

export function compose(options: SearchOptions, waiting: Waiting): Pipeline {
  const engine = options.engine ?? defaultEngine();
  const filters = [...(options.only ? [type(options.only)] : []), ...(options.filters ?? [])];
  const plan: ScanPlan = {
    roots: options.roots,
    minDepth: options.minDepth ?? 1,
    maxDepth: deepestLevel(options),
    followSymlinks: options.followSymlinks ?? false,
    sorted: !options.unsorted,
    selection: filters.length > 0 ? [selectionRule(and(...filters), {})] : [],
    fields: 0,
    statTypes: 0,
    engine,
    workers: options.workers ?? defaultWorkers(engine),
    waiting,
  };
  const progress = new Progress();
  return { plan, progress, flow: scanFlow(plan, progress) };
}
