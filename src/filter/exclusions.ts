// Steps that take entries out of the walk: what they exclude is neither listed nor entered.

import type { BlockState, Step } from '../core/block-state';
import { type Literal, literalSelector } from '../core/literals';
import { BASIC_FIELDS } from '../core/metadata';
import type { Task } from '../core/request';
import type { Selector } from '../core/selection';
import { NO_STOPS, type Stops, stopAtLiteral, stopWhereFound } from '../core/stops';
import { toByteString } from '../core/text';
import { Glob } from './glob';
import { pathGlob, restricted } from './path';

const HIDDEN: Literal = { text: '.', placement: 'prefix' };

function excluding(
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

export const excludeHidden = excluding(
  'noHidden',
  'begins with a dot (--no-hidden)',
  literalSelector([HIDDEN], true),
  () => stopAtLiteral(HIDDEN),
);

export function excludesOnlyDirectories(pattern: string): boolean {
  return pattern.endsWith('/');
}

/** With no `/` but a trailing one, the glob is for names; else for the path below the root. */
export function excludeGlob(pattern: string, caseSensitive = true): Step {
  const label = `exclude(${pattern})`;
  const reason = `is excluded by "${pattern}" (--exclude)`;
  const bare = pattern.replace(/(?<!\/)\/+$/, '');
  const isPath = bare.includes('/');
  const glob = isPath ? pathGlob(pattern) : new Glob(bare);
  const select = isPath ? glob.pathSelector(caseSensitive) : glob.nameSelector(caseSensitive);
  const { stops, maxDepth } = glob.reach(isPath);
  return excluding(label, reason, restricted(pattern, select), (depth) =>
    depth > maxDepth ? NO_STOPS : stops,
  );
}

/** Looks the marker up from outside, so that a directory that holds it is never opened. */
export function excludeContaining(marker: string): Step {
  const name = toByteString(marker);
  function* lookInside(state: BlockState): Task {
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
    run: (state) => (state.block.mayHaveHoles ? lookInside(state) : undefined),
  };
}
