// Steps that exclude entries. An excluded entry is neither listed nor entered.

import { type Literal, literalSelector } from '../model/literals';
import { BASIC_FIELDS } from '../model/metadata';
import type { Needs } from '../model/needs';
import type { Task } from '../model/request';
import type { BlockState, Step } from '../model/step-interface';
import { stopAtLiteral, stopWhereFound } from '../model/stops';
import { toByteString } from '../system/text';
import { checkedAlternatives, type Glob, parseGlob } from './glob';
import type { GlobSet } from './glob-set';

const HIDDEN: Literal = { text: '.', placement: 'prefix' };

const selectHidden = literalSelector([HIDDEN], true);

export const excludeHidden: Step = {
  label: 'noHidden',
  why: () => 'begins with a dot (--no-hidden)',
  stops: () => stopAtLiteral(HIDDEN),
  run: (state) => state.exclude(selectHidden(state.block, state.kept)),
};

/**
 * Parses an --exclude glob. A glob with no `/`, or only a trailing `/`, matches names. Any other
 * glob matches the path below the root.
 */
export function parseExclusion(source: string, caseSensitive = true): Glob[] {
  return checkedAlternatives(source).flatMap((text) =>
    parseGlob(text, /\/(?!\/*$)/.test(text) ? 'path' : 'name', caseSensitive, source),
  );
}

/** Returns a single step that excludes the entries that match any glob in the set. */
export function excludeGlobs(set: GlobSet, onExcluded?: Needs['onExcluded']): Step {
  const { globs } = set;
  return {
    label: `exclude(${[...new Set(globs.map(({ source }) => source))].join(', ')})`,
    why(block, index) {
      const sources = set.matching(block, index).map(({ source }) => source);
      const first = globs.find(({ source }) => sources.includes(source));
      return `is excluded by "${first?.source}" (--exclude)`;
    },
    stops: (directory) => set.stopsBelow(directory),
    run(state) {
      const excluded = set.select(state.block, state.kept);
      if (onExcluded)
        for (const index of excluded)
          for (const { source } of set.matching(state.block, index)) onExcluded(source);
      return state.exclude(excluded);
    },
  };
}

/**
 * Returns a step that excludes each directory that holds the marker file. The marker is found by an
 * lstat, so an excluded directory is never opened.
 */
export function excludeContaining(marker: string, onExcluded?: Needs['onExcluded']): Step {
  const name = toByteString(marker);
  function* findMarkers(state: BlockState): Task {
    const holes = state.holes();
    if (holes.length === 0) return;
    const request = state.request('lstat', holes);
    const names = request.names.map((directory) => `${directory}/${name}`);
    const { metadata } = yield { ...request, names, fields: BASIC_FIELDS };
    const marked = holes.filter((_, row) => metadata.has(row));
    if (marked.length > 0) onExcluded?.(marker);
    state.exclude(marked);
  }
  return {
    label: `excludeContaining(${marker})`,
    why: () => `holds ${marker} (--exclude-containing)`,
    stops: () => stopWhereFound(name),
    run: (state) => (state.block.mayHaveHoles ? findMarkers(state) : undefined),
  };
}
