// Narrows a search to the directories that lead to one path, and records how each filtering step
// treats those directories and the path.
import { isAbsolute, sep } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Task } from '../model/request';
import type { BlockState, Step } from '../model/step-interface';
import { STOP_EVERYWHERE } from '../model/stops';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { StepPlan } from '../search/plan-steps';
import { fromByteString, toByteString } from '../system/text';
import { relative, resolve } from '../system/text-paths';

function namesBelow(root: string, path: string): string[] | undefined {
  const between = relative(root, path);
  const names = between.split(sep).filter(Boolean);
  return names[0] === '..' || isAbsolute(between) ? undefined : names;
}

/**
 * Returns the names that lead from a root down to a path, or undefined if the path is outside the
 * root. Compares the paths as written first, and then their real paths.
 */
export function namesFrom(root: string, path: string, roots: ResolvedRoots): string[] | undefined {
  // A path with `name/..` cannot be simplified as text, because `name` may be a symbolic link.
  const isPlain = (text: string): boolean => !/[^./][^/]*\/+\.\.(?:\/|$)/.test(text);
  const asSpelled = isPlain(root) && isPlain(path) ? namesBelow(root, path) : undefined;
  if (asSpelled) return asSpelled;
  const real = (text: string, method: 'realPath' | 'entryPath'): string =>
    fromByteString(roots[method](toByteString(text)) ?? '') || resolve(text);
  const entry = real(path, 'entryPath');
  return real(root, 'entryPath') === entry ? [] : namesBelow(real(root, 'realPath'), entry);
}

/** The entry that --why asks about, or one of the directories that lead to that entry. */
export interface TracedEntry {
  readonly block: Block;
  readonly index: number;
  readonly isPath: boolean;
  /** Whether this entry is still a match after the filtering steps that have run so far. */
  isMatch?: boolean;
  /** The reason why a filtering step rejected this entry. */
  reason?: string;
}

export class Tracer {
  /** For each root, the deepest entry that the scan reached on the way to the --why path. */
  readonly deepest = new Map<string, TracedEntry>();
  private readonly namesByRoot = new Map<string, string[] | undefined>();

  constructor(
    private readonly path: string,
    private readonly roots: ResolvedRoots,
  ) {}

  instrument(steps: StepPlan): StepPlan {
    const narrow: Step = {
      label: 'why',
      stops: () => STOP_EVERYWHERE,
      run: (state) => state.keep((index) => this.tracedAt(state.block, index) !== undefined),
    };
    const wrap = (step: Step): Step => ({
      label: step.label,
      run: (state) => this.runTraced(step, state),
    });
    return {
      ...steps,
      nameExclusions: [narrow, ...steps.nameExclusions.map(wrap)],
      exclusions: steps.exclusions.map(wrap),
      filtering: steps.filtering.map(wrap),
      statTypes: 0,
    };
  }

  tracedAt(block: Block, index: number): TracedEntry | undefined {
    const depth = block.depth(index);
    let top = block.parent(index);
    while (top.depth > 1) top = top.parent as Directory;
    const root = depth > 0 ? top.path : block.path(index);
    const names = this.cachedNames(root);
    if (!names || (depth > 0 && names[depth - 1] !== block.name(index))) return undefined;

    const known = this.deepest.get(root);
    if (known && known.block.depth(known.index) > depth) return undefined;
    const traced =
      known?.block === block ? known : { block, index, isPath: depth === names.length };
    this.deepest.set(root, traced);
    return traced;
  }

  private cachedNames(root: string): string[] | undefined {
    if (!this.namesByRoot.has(root))
      this.namesByRoot.set(root, namesFrom(root, this.path, this.roots));
    return this.namesByRoot.get(root);
  }

  /**
   * Runs one filtering step on a batch of entries, and records what the step did to the --why path
   * or its ancestors. A batch holds at most one of those entries, unless it is the batch of search
   * roots.
   */
  private *runTraced(step: Step, state: BlockState): Task {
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
      traced.isMatch = isMatch(index);
      if (!state.kept.includes(index) || isStopped)
        traced.reason ??= step.why?.(block, index) ?? 'cannot be read';
    }
  }
}
