import { sep } from 'node:path';
import type { Listing } from '../core/listing';
import type { Inquiry } from '../core/question';
import { locate } from '../core/root-path';
import { toByteString } from '../core/text';
import { type FsSteps, runInBackground } from './fs-steps';
import { answerByPath } from './portable-answer';

function* answerAll({ folder, followed }: Listing, inquiry: Inquiry): FsSteps<void> {
  const prefix = locate(folder.base, toByteString(folder.prefix) || `.${sep}`);
  for (let step = inquiry.next(); !step.done; ) {
    const kind = followed && step.value.kind === 'lstat' ? 'stat' : step.value.kind;
    step = inquiry.next(yield* answerByPath(prefix, { ...step.value, kind }));
  }
}

/** Sees an inquiry about a listing of one entry through, without a scan or a pool. */
export function inquireByPath(listing: Listing, inquiry: Inquiry): Promise<void> {
  return new Promise((resolve, reject) => {
    runInBackground(answerAll(listing, inquiry), (error) => (error ? reject(error) : resolve()));
  });
}
