// Narrows a search to the directories that lead to one path, and records what its steps do there.
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Task } from '../model/request';
import type { BlockState, Step } from '../model/step';
import { STOP_EVERYWHERE } from '../model/stops';
import type { StepPlan } from '../search/steps';
import { realPathOf } from '../system/paths';
import { encode, fromByteString } from '../system/text';

function real(path: string): string {
  const found = realPathOf(encode(path));
  return found === undefined ? resolve(path) : fromByteString(found);
}

/** Where the entry itself is: only the links that lead to it are resolved. */
function placeOf(path: string): string {
  return /^\.{0,2}$/.test(basename(path)) ? real(path) : join(real(dirname(path)), basename(path));
}

function namesBelow(root: string, path: string): string[] | undefined {
  const between = relative(root, path);
  const names = between.split(sep).filter(Boolean);
  return names[0] === '..' || isAbsolute(between) ? undefined : names;
}

/** The names that lead from a root to a path: as the two are spelled, or else as they really lie. */
export function routeFrom(root: string, path: string): string[] | undefined {
  // After a link, `..` does not undo the name before it.
  const isPlain = (text: string): boolean => !/[^./][^/]*\/+\.\.(?:\/|$)/.test(text);
  const asSpelled = isPlain(root) && isPlain(path) ? namesBelow(root, path) : undefined;
  return (
    asSpelled ?? (placeOf(root) === placeOf(path) ? [] : namesBelow(real(root), placeOf(path)))
  );
}

/** An entry on the way to the path. */
export interface TracedEntry {
  readonly block: Block;
  readonly index: number;
  readonly isPath: boolean;
  /** What a rule had against it. */
  reason?: string;
}

export class Tracer {
  /** The last one under each root, by the root's path. */
  readonly furthest = new Map<string, TracedEntry>();
  private readonly routes = new Map<string, string[] | undefined>();

  constructor(private readonly path: string) {}

  watching(steps: StepPlan): StepPlan {
    const narrow: Step = {
      label: 'why',
      stops: () => STOP_EVERYWHERE,
      run: (state) => state.keep((index) => this.tracedAt(state.block, index) !== undefined),
    };
    const watch = (step: Step): Step => ({
      label: step.label,
      run: (state) => this.watch(step, state),
    });
    return {
      ...steps,
      nameExclusions: [narrow, ...steps.nameExclusions.map(watch)],
      exclusions: steps.exclusions.map(watch),
      filtering: steps.filtering.map(watch),
      statTypes: 0,
    };
  }

  tracedAt(block: Block, index: number): TracedEntry | undefined {
    const depth = block.depth(index);
    let top = block.parent(index);
    while (top.depth > 1) top = top.parent as Directory;
    const root = depth > 0 ? top.path : block.path(index);
    const route = this.routeFrom(root);
    if (!route || (depth > 0 && route[depth - 1] !== block.name(index))) return undefined;

    const known = this.furthest.get(root);
    if (known && known.block.depth(known.index) > depth) return undefined;
    const traced =
      known?.block === block ? known : { block, index, isPath: depth === route.length };
    this.furthest.set(root, traced);
    return traced;
  }

  private routeFrom(root: string): string[] | undefined {
    if (!this.routes.has(root)) this.routes.set(root, routeFrom(root, this.path));
    return this.routes.get(root);
  }

  /** A block has one waypoint at most, unless it holds roots. */
  private *watch(step: Step, state: BlockState): Task {
    const { block } = state;
    const isMatch = (index: number): boolean => state.matches?.includes(index) !== false;
    const tracedEntries = state.kept.flatMap((index) => this.tracedAt(block, index) ?? []);
    const matchesBefore = tracedEntries.map(({ index }) => isMatch(index));
    yield* step.run(state) ?? [];
    for (const [at, traced] of tracedEntries.entries()) {
      const { index } = traced;
      const isStopped = traced.isPath
        ? matchesBefore[at] && !isMatch(index)
        : block.type(index) === TypeCode.dir && state.notEntered?.has(index);
      if (!state.kept.includes(index) || isStopped)
        traced.reason ??= step.why?.(block, index) ?? 'cannot be read';
    }
  }
}
