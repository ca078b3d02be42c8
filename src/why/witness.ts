// Narrows a search to the way to one path, and watches what its own rules do there.

import type { Block } from '../core/block';
import type { BlockState, Step } from '../core/block-state';
import type { Directory } from '../core/directory';
import { TypeCode } from '../core/entry-type';
import type { Task } from '../core/request';
import { STOP_EVERYWHERE } from '../core/stops';
import type { Steps } from '../steps';
import { routeFrom } from './route';

/** An entry on the way to the path. */
export interface Waypoint {
  readonly block: Block;
  readonly index: number;
  readonly isPath: boolean;
  /** What a rule had against it. */
  objection?: string;
}

export class Witness {
  /** The last one under each root, by the root's path. */
  readonly furthest = new Map<string, Waypoint>();
  private readonly routes = new Map<string, string[] | undefined>();

  constructor(private readonly path: string) {}

  watching(steps: Steps): Steps {
    const narrow: Step = {
      label: 'why',
      stops: () => STOP_EVERYWHERE,
      run: (state) => state.keep((index) => this.waypointAt(state.block, index) !== undefined),
    };
    const watch = (step: Step): Step => ({
      label: step.label,
      run: (state) => this.watch(step, state),
    });
    return {
      ...steps,
      screening: [narrow, ...steps.screening.map(watch)],
      exclusions: steps.exclusions.map(watch),
      selection: steps.selection.map(watch),
      statTypes: 0,
    };
  }

  waypointAt(block: Block, index: number): Waypoint | undefined {
    const depth = block.depth(index);
    let top = block.parent(index);
    while (top.depth > 1) top = top.parent as Directory;
    const root = depth > 0 ? top.path : block.path(index);
    const route = this.routeFrom(root);
    if (!route || (depth > 0 && route[depth - 1] !== block.name(index))) return undefined;

    const known = this.furthest.get(root);
    if (known && known.block.depth(known.index) > depth) return undefined;
    const waypoint =
      known?.block === block ? known : { block, index, isPath: depth === route.length };
    this.furthest.set(root, waypoint);
    return waypoint;
  }

  private routeFrom(root: string): string[] | undefined {
    if (!this.routes.has(root)) this.routes.set(root, routeFrom(root, this.path));
    return this.routes.get(root);
  }

  /** A block has one waypoint at most, unless it holds roots. */
  private *watch(step: Step, state: BlockState): Task {
    const { block } = state;
    const isMatch = (index: number): boolean => state.matches?.includes(index) !== false;
    const waypoints = state.kept.flatMap((index) => this.waypointAt(block, index) ?? []);
    const matchesBefore = waypoints.map(({ index }) => isMatch(index));
    yield* step.run(state) ?? [];
    for (const [at, waypoint] of waypoints.entries()) {
      const { index } = waypoint;
      const isStopped = waypoint.isPath
        ? matchesBefore[at] && !isMatch(index)
        : block.type(index) === TypeCode.dir && state.notEntered?.has(index);
      if (!state.kept.includes(index) || isStopped)
        waypoint.objection ??= step.why?.(block, index) ?? 'cannot be read';
    }
  }
}
