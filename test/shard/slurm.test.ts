// The variables alone. schedulers.slow.test.ts runs the real Slurm.
import { expect, test } from 'vitest';
import { commandFor } from '../support/command';
import { tree } from '../support/tree';

const array = (id, min, max, step, count) => ({
  SLURM_ARRAY_TASK_ID: id,
  SLURM_ARRAY_TASK_MIN: min,
  SLURM_ARRAY_TASK_MAX: max,
  SLURM_ARRAY_TASK_STEP: step,
  SLURM_ARRAY_TASK_COUNT: count,
});

test.each([
  [{}, 2, 'no task of a job array or of srun'],
  [{ SLURM_PROCID: 2, SLURM_NTASKS: 4 }, 0, 'shard 3/4'],
  [{ SLURM_PROCID: 4, SLURM_NTASKS: 4 }, 2, 'from 1 to 4'],
  [{ SLURM_PROCID: 'x', SLURM_NTASKS: 4 }, 2, 'SLURM_PROCID is not a whole number'],
  [{ ...array(20, 10, 40, 10, 4), SLURM_PROCID: 0, SLURM_NTASKS: 1 }, 0, 'shard 2/4'],
  [{ ...array(1, 1, 2, 1, 2), SLURM_STEP_NUM_TASKS: 2 }, 0, 'all search the same one'],
  [array(3, 3, 3, 1, 1), 0, 'an array of one task is the whole search'],
  [array(3, 1, 7, 1, 3), 2, 'not evenly spaced'],
])('--shard slurm with %j', (env, status, message) => {
  expect(commandFor('').run(tree(), '--shard slurm --debug', { env })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
