import { sep } from 'node:path';
import type { Block } from '../core/block';
import type { Task } from '../core/request';
import { locate } from '../core/root-path';
import { toByteString } from '../core/text';
import { type FsSteps, runInBackground } from './fs-steps';
import { respondByPath } from './portable-answer';

function* answerAll(block: Block, task: Task): FsSteps<void> {
  const { followed } = block;
  const directory = block.directory(0);
  const prefix = locate(directory.base, toByteString(directory.prefix) || `.${sep}`);
  for (let step = task.next(); !step.done; ) {
    const kind = followed && step.value.kind === 'lstat' ? 'stat' : step.value.kind;
    step = task.next(yield* respondByPath(prefix, { ...step.value, kind }));
  }
}

/** Sees an task about a block of one entry through, without a scan or a pool. */
export function inquireByPath(block: Block, task: Task): Promise<void> {
  return new Promise((resolve, reject) => {
    runInBackground(answerAll(block, task), (error) => (error ? reject(error) : resolve()));
  });
}
