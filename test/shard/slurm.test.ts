// The variables alone. schedulers.slow.test.ts runs the real Slurm.
import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { tree } from '../support/tree';

const array = (id, min, max, step, count) => ({
  SLURM_ARRAY_TASK_ID: id,
  SLURM_ARRAY_TASK_MIN: min,
  SLURM_ARRAY_TASK_MAX: max,
  SLURM_ARRAY_TASK_STEP: step,
  SLURM_ARRAY_TASK_COUNT: count,
});

const step = (rank, tasks, id) => ({
  SLURM_PROCID: rank,
  SLURM_NTASKS: tasks,
  SLURM_STEP_ID: id,
});

test.each([
  [{}, 2, 'no task of a job array or of srun'],
  [{ SLURM_PROCID: 2, SLURM_NTASKS: 4 }, 0, 'shard 3/4'],
  [{ SLURM_PROCID: 4, SLURM_NTASKS: 4 }, 2, 'from 1 to 4'],
  [{ SLURM_PROCID: 'x', SLURM_NTASKS: 4 }, 2, 'SLURM_PROCID is not a whole number'],
  [{ ...array(20, 10, 40, 10, 4), SLURM_PROCID: 0, SLURM_NTASKS: 1 }, 0, 'shard 2/4'],
  [{ ...array(1, 1, 2, 1, 2), SLURM_STEP_NUM_TASKS: 2 }, 0, 'all search the same one'],
  [array(3, 3, 3, 1, 1), 0, 'an array of one task is the whole search'],
  [array(3, 1, 7, 1, 3), 2, 'a list with gaps'],
  [array(3, 1, 5, 1, 3), 2, 'a list with gaps'],
  [{ ...step(0, 4, 0), SLURM_PTY_PORT: 1 }, 0, 'the other shards are not searched'],
  [step(0, 1, -5), 0, 'shard 1/1'],
])('--shard slurm with %j', (env, status, message) => {
  expect(commandFor('').run(tree(), '--shard slurm --debug', { env })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});

underBothEngines('--shard slurm', ({ run, shell, list, refusal }) => {
  // Those of a batch script and of the shell of salloc, signed and unsigned.
  test.each([-5, -6, 4294967291, 4294967290, 'batch', ''])('%j is not the id of a step', (id) => {
    expect(refusal('--shard slurm', { env: step(0, 64, id) })).toContain('no task of');
  });

  test.each([
    [step(2, 4, 0), '3/4', 'task 2 of srun is shard 3/4'],
    [array(1, 0, 3, 1, 4), '2/4', 'task 1 of the array 0-3 is shard 2/4'],
    [array(3, 1, 5, 2, 3), '2/3', 'task 3 of the array 1-5:2 is shard 2/3'],
    [
      array(7, 7, 8, 1, 2),
      '1/2',
      'task 7 of the array 7-8 is shard 1/2; to repeat shards of a larger array, give I/N',
    ],
  ])('with %j the task names and searches shard %s', (env, shard, message) => {
    const top = tree(...'abcdefghijklmnop');
    expect(run(top, '--shard slurm', { env })).toMatchObject({
      status: 0,
      lines: list(top, `--shard ${shard}`),
      stderr: `tsfind: --shard slurm: ${message}\n`,
    });
  });

  test('a file that takes both streams gets only paths', () => {
    const script = 'tsfind data --shard slurm >part 2>&1; cat part';
    expect(shell(tree('data/a'), script, { env: step(0, 1, 0) }).lines).toEqual(['data/a']);
  });
});
