import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { commandFor, PROJECT, underBothEngines } from './support/command';
import { mountAt } from './support/mounts';
import { numbered, tree } from './support/tree';

underBothEngines('extremes', ({ engine, shell }) => {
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
    const top = tree('wide/');
    mountAt(context, `${top}/wide`, 'mount -t tmpfs -o nr_inodes=2m none "$0"');
    const script = `seq -w 1000000 > expected; cd wide; perl -nle 'open F, ">$_" or die' ../expected
      tsfind | cmp - ../expected && tsfind -U | LC_ALL=C sort | cmp - ../expected`;
    expect(shell(top, script)).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  test.for(['', '-U', '-G -S -1k'])(
    'behind a reader that sleeps, a large tree takes little more memory than a small one %s',
    (words, context) => {
      const top = `${tree('large/')}/large`;
      mountAt(context, top, 'mount -t tmpfs -o nr_inodes=1m none "$0"');
      // The names alone come to 80 MB.
      const make = `for $a (1..40) { mkdir $a; for $b (1..100) { mkdir "$a/$b";
        open F, ">$a/$b/$_" . "x" x 200 for 1..100 } }`;
      shell(top, `perl -e '${make}'`);
      // The scan is stopped while it waits, so this is all that it has read ahead.
      const peakMegabytes = (root) => {
        const script = `/usr/bin/time -f %M tsfind ${root} -r ${words} | { read -r; sleep 2; }`;
        return Number(shell(top, script).stderr) / 1024;
      };
      const small = peakMegabytes('1/1');
      expect(small).toBeGreaterThan(10);
      expect(peakMegabytes('.') - small).toBeLessThan(40);
    },
  );

  test('a million roots fit in 400 MB, and too many are refused', (context) => {
    const top = tree('wide/');
    mountAt(context, `${top}/wide`, 'mount -t tmpfs -o nr_inodes=2m none "$0"');
    const script = `seq -w 1000000 > roots; cd wide; perl -nle 'open F, ">$_" or die' ../roots
      /usr/bin/time -f %M tsfind --roots-from ../roots | cmp - ../roots`;
    const env = { NODE_OPTIONS: '--max-old-space-size=512' };
    const { status, stdout, stderr } = shell(top, script, { env });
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

  test('200 scans of a tree that keeps changing list what was left alone exactly once', async () => {
    const stable = numbered(300, (n) => `tree/d${n % 10}/${n % 3 ? '' : 'sub/'}stable${n}`).sort();
    const top = tree(...stable, 'outside/secret');
    const rewriter = spawn(process.execPath, [`${PROJECT}test/support/rewriter.mjs`], { cwd: top });
    try {
      await once(rewriter.stdout, 'data');
      const variants = ['', '-U', '-j 16', '-S 0', '-G'];
      let changing = 0;
      for (let round = 0; round < 200; round++) {
        const { status, lines, stderr } = commandFor(engine).run(
          top,
          `tree -r ${variants[round % variants.length]}`,
        );
        expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
        expect(lines.filter((path) => path.includes('stable')).sort()).toEqual(stable);
        if (engine === 'native')
          expect(lines.filter((path) => path.includes('secret'))).toEqual([]);
        changing += lines.filter((path) => path.includes('changing')).length;
      }
      expect(changing).toBeGreaterThan(200);
      expect(rewriter.exitCode).toBeNull();
    } finally {
      rewriter.kill();
      await once(rewriter, 'exit');
    }
  }, 300_000);
});
