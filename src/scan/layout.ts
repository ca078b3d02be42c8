import { TypeCode } from '../core/entry-type';
import { Batch } from '../core/flow';
import type { Listing } from '../core/listing';
import type { Review } from '../core/review';
import type { Content, Visit } from './visit';

/** Bounds the work that a later stage does in one step. */
const LARGEST_BATCH = 1024;

export interface Descent {
  readonly childrenFirst: boolean;
  /** Schedules a subdirectory of the visit. */
  enter(visit: Visit, listing: Listing, index: number): Visit;
}

/**
 * Turns a finished review into the order of output: runs of matches, broken by errors and by
 * subdirectories.
 */
export function layOut(visit: Visit, review: Review, descent: Descent | undefined): Content[] {
  const { listing, present, matches = present, sealed, problems, notes } = review;
  const hasBreaks = problems || notes || (descent && listing.mayHold(TypeCode.dir));
  if (!hasBreaks && matches.length <= LARGEST_BATCH) {
    return matches.length > 0 ? [new Batch(listing, matches)] : [];
  }

  const contents: Content[] = notes ?? [];
  let runStart = 0;
  let runEnd = 0;
  for (let position = 0; position < present.length; position++) {
    const index = present[position];
    let isEntered =
      descent !== undefined && listing.type(index) === TypeCode.dir && !sealed?.has(index);
    if (isEntered && descent?.childrenFirst) {
      if (runEnd > runStart) contents.push(new Batch(listing, matches, runStart, runEnd));
      runStart = runEnd;
      contents.push(descent.enter(visit, listing, index));
      isEntered = false;
    }
    if (runEnd < matches.length && matches[runEnd] === index) runEnd++;
    const problem = problems?.get(index);
    const isLast = position === present.length - 1;

    if (
      runEnd > runStart &&
      (problem || isEntered || isLast || runEnd - runStart === LARGEST_BATCH)
    ) {
      contents.push(new Batch(listing, matches, runStart, runEnd));
      runStart = runEnd;
    }
    if (problem) contents.push(problem);
    if (isEntered && descent) contents.push(descent.enter(visit, listing, index));
  }
  return contents;
}
