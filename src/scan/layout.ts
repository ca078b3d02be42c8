import type { BlockState } from '../core/block-state';
import { Batch } from '../core/flow';
import type { Content, Part } from './scheduler';

/** Bounds the work that a later stage does in one step. */
const MAX_BATCH = 4096;

/**
 * Turns what the steps have decided into the order of output: runs of matches, broken by errors and
 * by the holes that `enter` starts to read. `childrenFirst` needs a block of one directory.
 */
export function layOut(
  state: BlockState,
  enter: ((index: number) => Part | undefined) | undefined,
  childrenFirst: boolean,
): Content[] {
  const { block, kept, matches = kept, notEntered, errors, notes = [] } = state;
  const contents: Content[] = [];
  let runStart = 0;
  /** Adds the matches before `runEnd`, and then the item. */
  const add = (runEnd: number, item?: Content): void => {
    for (; runStart < runEnd; runStart = Math.min(runStart + MAX_BATCH, runEnd)) {
      contents.push(new Batch(block, matches, runStart, Math.min(runStart + MAX_BATCH, runEnd)));
    }
    if (item) contents.push(item);
  };

  let nextNote = 0;
  const hasBreaks = errors || notes.length > 0 || (enter && block.mayHaveHoles);
  for (let position = 0, passed = 0; hasBreaks && position < kept.length; position++) {
    const index = kept[position];
    while (nextNote < notes.length && notes[nextNote].before <= index) {
      add(passed, notes[nextNote++].error);
    }
    const below = block.isHole(index) && !notEntered?.has(index) ? enter?.(index) : undefined;
    if (below && childrenFirst) add(passed, below);
    if (passed < matches.length && matches[passed] === index) passed++;
    if (errors?.has(index)) add(passed, errors.get(index));
    if (below && !childrenFirst) add(passed, below);
  }
  add(matches.length);
  for (const { error } of notes.slice(nextNote)) contents.push(error);
  return contents;
}
