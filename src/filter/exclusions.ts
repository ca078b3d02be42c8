// Steps that exclude entries. An excluded entry is neither listed nor entered.

import { type Literal, literalSelector } from '../model/literals';
import { BASIC_FIELDS } from '../model/metadata';
import type { Task } from '../model/request';
import type { Selector } from '../model/selection';
import type { BlockState, Step } from '../model/step';
import { NO_STOPS, type Stops, stopAtLiteral, stopWhereFound } from '../model/stops';
import { toByteString } from '../system/text';
import { Glob } from './glob';
import { pathGlob, restrictToDirectories } from './names';

const HIDDEN: Literal = { text: '.', placement: 'prefix' };

function exclusionStep(
  label: string,
  reason: string,
  select: Selector,
  stops: (depth: number) => Stops,
): Step {
  return {
    label,
    why: () => reason,
    stops: ({ depth }) => stops(depth),
    run: (state) => state.exclude(select(state.block, state.kept)),
  };
}

export const excludeHidden = exclusionStep(
  'noHidden',
  'begins with a dot (--no-hidden)',
  literalSelector([HIDDEN], true),
  () => stopAtLiteral(HIDDEN),
);

export function excludesOnlyDirectories(pattern: string): boolean {
  return pattern.endsWith('/');
}

/**
 * A glob with no `/`, or only a trailing one, matches names. Any other matches the path below the
 * root.
 */
export function excludeGlob(pattern: string, caseSensitive = true): Step {
  const label = `exclude(${pattern})`;
  const reason = `is excluded by "${pattern}" (--exclude)`;
  const bare = pattern.replace(/(?<!\/)\/+$/, '');
  const isPath = bare.includes('/');
  const glob = isPath ? pathGlob(pattern) : new Glob(bare);
  const select = isPath ? glob.pathSelector(caseSensitive) : glob.nameSelector(caseSensitive);
  const { stops, maxDepth } = glob.stopConditions(isPath);
  return exclusionStep(label, reason, restrictToDirectories(pattern, select), (depth) =>
    depth > maxDepth ? NO_STOPS : stops,
  );
}

/** Finds the marker by an lstat, so that a directory that holds it is never opened. */
export function excludeContaining(marker: string): Step {
  const name = toByteString(marker);
  function* findMarkers(state: BlockState): Task {
    const holes = state.holes();
    if (holes.length === 0) return;
    const request = state.request('lstat', holes);
    const names = request.names.map((directory) => `${directory}/${name}`);
    const { metadata } = yield { ...request, names, fields: BASIC_FIELDS };
    state.exclude(holes.filter((_, row) => metadata.has(row)));
  }
  return {
    label: `excludeContaining(${marker})`,
    why: () => `holds ${marker} (--exclude-containing)`,
    stops: () => stopWhereFound(name),
    run: (state) => (state.block.mayHaveHoles ? findMarkers(state) : undefined),
  };
}
