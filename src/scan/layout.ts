import type { BlockState } from '../core/block-state';
import { Batch } from '../core/flow';
import type { Content, Part } from './scheduler';

/** Bounds the work that a later stage does in one step. */
const MAX_BATCH = 4096;

/** An entry after which, or before which, something else may have to come. */
interface Break {
  readonly index: number;
  /** How many matches there are before it. */
  readonly passed: number;
}

function findBreaks({ block, kept, matches = kept, errors }: BlockState, atAll: boolean): Break[] {
  const breaks: Break[] = [];
  for (let position = 0, passed = 0; position < kept.length; position++) {
    const index = kept[position];
    if (atAll || block.isHole(index) || errors?.has(index)) breaks.push({ index, passed });
    if (passed < matches.length && matches[passed] === index) passed++;
  }
  return breaks;
}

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
  for (const { index, passed } of hasBreaks ? findBreaks(state, notes.length > 0) : []) {
    while (nextNote < notes.length && notes[nextNote].before <= index) {
      add(passed, notes[nextNote++].error);
    }
    const below = block.isHole(index) && !notEntered?.has(index) ? enter?.(index) : undefined;
    const after = matches[passed] === index ? passed + 1 : passed;
    if (below && childrenFirst) add(passed, below);
    if (errors?.has(index)) add(after, errors.get(index));
    if (below && !childrenFirst) add(after, below);
  }
  add(matches.length);
  for (const { error } of notes.slice(nextNote)) contents.push(error);
  return contents;
}
