// The recipes of docs/shards.md, under the real schedulers.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { commandFor, ENGINES } from '../support/command';
import { skipUnlessInstalled } from '../support/programs';
import { startSlurm } from '../support/slurm';
import { numbered, sharedTree, tree } from '../support/tree';

const { shell, run, onTerminal } = commandFor(ENGINES[0]);
const data = sharedTree(numbered(200, (n) => `${n[4]}/${n[3]}/${n[2]}/new\nline`));
const search = (shard) => `tsfind ${data.top} -r0 --shard ${shard}`;

function expectWhole(top, count) {
  const parts = readdirSync(top).filter((name) => name.startsWith('part.'));
  expect(parts).toHaveLength(count);
  for (const part of parts) expect(readFileSync(`${top}/${part}`).length).toBeGreaterThan(0);
  expect(run(top, ['--merge', ...parts])).toMatchObject({
    status: 0,
    stdout: run(top, `${data.top} -r0`).stdout,
  });
}

describe('under Slurm', () => {
  const home = sharedTree([]);
  let cluster: ReturnType<typeof startSlurm> | undefined;
  afterAll(async () => (await cluster)?.stop());

  async function submit(context, top, text, start = shell) {
    skipUnlessInstalled('slurmd -D; munged --foreground');
    if (process.getuid() !== 0) context.skip('slurmd needs root');
    cluster ??= startSlurm(home.top);
    const { variables } = await cluster;
    return start(top, text, { env: variables, timeout: 240_000 });
  }

  test('srun -n 4', async (context) => {
    const top = tree();
    const text = `srun -n 4 --output=part.%t --error=errors.%t ${search('slurm')}`;
    expect(await submit(context, top, text)).toMatchObject({ status: 0 });
    expectWhole(top, 4);
  });

  test.for([
    ['1-4', 4],
    ['0-2', 3],
    ['5-20:4', 4],
  ])('sbatch --array=%s', async ([array, count], context) => {
    const top = tree();
    const text = `sbatch --wait --array=${array} --output=part.%a --error=errors.%a --wrap '${search('slurm')}'`;
    expect(await submit(context, top, text)).toMatchObject({ status: 0 });
    expectWhole(top, count);
  });

  test.for([
    ['srun -n 2 --output=part.%t', ''],
    ['sbatch --wait --array=1-2 --output=part.%a --wrap', "'"],
  ])('%s, without --error, writes parts that merge', async ([start, quote], context) => {
    const top = tree();
    const text = `${start} ${quote}${search('slurm')}${quote}`;
    expect(await submit(context, top, text)).toMatchObject({ status: 0 });
    expectWhole(top, 2);
  });

  test('each task of a smaller array names its shard', async (context) => {
    const text = `sbatch -Q --wait --array=7,8 --output=part.%a --error=errors.%a --wrap '${search('slurm')}'; cat errors.*`;
    expect((await submit(context, tree(), text)).lines).toEqual([
      expect.stringMatching(/task 7 .* shard 1\/2; .*give I\/N/),
      expect.stringMatching(/task 8 .* shard 2\/2; .*give I\/N/),
    ]);
  });

  test('a command under srun --pty says that it searches one shard', async (context) => {
    const typed = `[ $SLURM_PROCID != 0 ] || ${search('slurm')} >part 2>errors`;
    const text = `srun -n 4 --pty sh -c '${typed}'; cat errors`;
    expect((await submit(context, tree(), text, onTerminal)).lines.slice(-2)).toEqual([
      expect.stringContaining('shard 1/4'),
      expect.stringContaining('the other shards are not searched'),
    ]);
  });

  test('a task that has failed is run again', { timeout: 300_000 }, async (context) => {
    const top = tree();
    writeFileSync(
      `${top}/job`,
      `#!/bin/sh
      if [ $SLURM_ARRAY_TASK_ID = 2 ] && mkdir failed; then printf cut; exit 1; fi
      ${search('slurm')} && touch done.$SLURM_ARRAY_TASK_ID`,
    );
    // Slurm holds a requeued task back for a while, unless it is given a start time.
    const text = `job=$(sbatch --parsable --wait --array=0-3 --output=part.%a --error=errors.%a job)
      tsfind --merge part.* > /dev/null; echo $?
      until scontrol requeue "$job"_2; do sleep 0.2; done
      until [ -e done.2 ]; do scontrol update JobId="$job"_2 StartTime=now; sleep 0.5; done`;
    expect(await submit(context, top, text)).toMatchObject({ status: 0, lines: ['1'] });
    expectWhole(top, 4);
  });

  test.for(['-n 4', '--array=1,2,7', '--array=1,3,5'])(
    'sbatch %s without srun is refused',
    async (words, context) => {
      const text = `sbatch -Q --wait ${words} --output=log --open-mode=append --wrap '${search('slurm')}'; echo $?; cat log`;
      const { lines } = await submit(context, tree(), text);
      expect(lines.slice(0, 2)).toEqual(['2', expect.stringContaining('tsfind: --shard slurm: ')]);
    },
  );
});

test('under GNU parallel, a shard that is killed is run again', () => {
  const top = tree();
  // The first time, the third shard is killed at its first write.
  const job = `[ {} != 3 ] || ! mkdir killed 2>/dev/null || exec strace -f -o /dev/null -P $PWD/part.3 -e inject=write:signal=KILL ${search('3/4')} > part.3; ${search('{}/4')} > part.{}`;
  const parallel = (words) => `parallel --will-cite --joblog log ${words} "$JOB" ::: 1 2 3 4`;
  const options = { env: { JOB: job, HOME: top } };
  expect(shell(top, parallel(''), options).status).toBe(1);
  expect(readFileSync(`${top}/part.3`, 'utf8')).toBe('');
  expect(shell(top, parallel('--resume-failed'), options).status).toBe(0);
  expect(readFileSync(`${top}/log`, 'utf8').trim().split('\n')).toHaveLength(1 + 4 + 1);
  expectWhole(top, 4);
});
