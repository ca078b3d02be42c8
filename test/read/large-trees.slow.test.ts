import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { mountAt, sharedTmpfs } from '../support/mounts';
import { tree } from '../support/tree';

const million = sharedTmpfs((top) =>
  commandFor('').shell(
    top,
    `seq -w 1000000 > names; mkdir wide; cd wide; perl -nle 'open F, ">$_" or die' ../names`,
  ),
);

underBothEngines('large trees', ({ engine, shell }) => {
  test('32,768 nested directories', (context) => {
    const top = `${tree('deep/')}/deep`;
    mountAt(context, top, 'mount -t tmpfs none "$0"'); // From a disk, removing them takes far longer.
    shell(top, `perl -e 'for (1..32768) { mkdir "d"; mkdir "e"; chdir "d" or die }'`);
    const { status, lines, stderr } = shell(top, 'ulimit -n 64; tsfind -rc');
    if (engine === 'portable') {
      expect({ status, stderr }).toEqual({
        status: 1,
        stderr: expect.stringContaining('name too long'),
      });
      return;
    }
    expect({ status, lines, stderr }).toEqual({ status: 0, lines: ['65536'], stderr: '' });
    expect(shell(top, 'tsfind -rGL --min-depth 32768 -p "**/d" --empty').lines).toEqual([
      `${'d/'.repeat(32_767)}d`,
    ]);
  });

  test('one directory of a million files', (context) => {
    const top = million(context);
    const script = `cd wide
      tsfind | cmp - ../names && tsfind -U | LC_ALL=C sort | cmp - ../names`;
    expect(shell(top, script)).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  test('a million roots fit in 400 MB, and too many are refused', (context) => {
    const top = million(context);
    const script = `cd wide
      /usr/bin/time -f %M tsfind --roots-from ../names | cmp - ../names`;
    const env = { NODE_OPTIONS: '--max-old-space-size=512' };
    const { status, stdout, stderr } = shell(top, script, { env, timeout: 110_000 });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect((Number(stderr) * 1024) / 1e6).toBeLessThan(400);
    expect(shell(top, 'seq 2000001 | tsfind --roots-from -', { env })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^tsfind: .*2 million.*\n$/),
    });
  });

  test('a list of roots that is one line of 100 MB gets one short message', () => {
    const script = "head -c 100M /dev/zero | tr '\\0' x | tsfind --roots-from -";
    expect(shell(tree(), script)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^tsfind: x{1,200}.{1,200}name too long\n$/),
    });
  });
});
