import { chmodSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { has, needs } from '../support/system';
import { memoryTree, numbered, tree } from '../support/tree';

underBothEngines('metadata', ({ findsNothing, run, list, shell }) => {
  test('a date is midnight in the local zone', () => {
    const top = tree('before', 'at');
    utimesSync(`${top}/before`, 0, new Date('2024-02-29T14:59:59Z'));
    utimesSync(`${top}/at`, 0, new Date('2024-02-29T15:00:00Z'));
    const env = { TZ: 'Asia/Tokyo' };
    expect(list(top, '--newer 2024-03-01', { env })).toEqual(['at']);
    expect(list(top, '--older 2024/03/01', { env })).toEqual(['before']);
    expect(list(top, ['--newer', '2 weeks ago'])).toEqual([]);
    expect(list(top, ['--newer', '3 days', '--time', 'changed'])).toEqual(['at', 'before']);
    if (has('accessTimes'))
      expect(list(top, '--older 1971-01-01 --time accessed')).toEqual(['at', 'before']);
  });

  test('--newer-file is exact to the nanosecond', () => {
    const script =
      'for n in 1 2 3; do touch -d @1700000000.00000000$n $n; done; tsfind --newer-file 2';
    expect(shell(tree(), script).lines).toEqual(['3']);
  });

  test.each([
    ['+1.5MB', ['big']],
    ['+1,5M', ['big']],
    ['+10 mb', []],
    ['-1k', ['empty']],
    ['0', ['empty']],
    ['+1GiB', []],
  ])('--size %s', (spec, expected) => {
    const top = tree('empty', 'dir/', ['big', Buffer.alloc(1_500_000)]);
    expect(list(top, ['--size', spec])).toEqual(expected);
    if (expected.length === 0) findsNothing(top, ['--size', spec]);
  });

  test.each(['', '-L'])('--broken keeps links to nothing and to themselves %s', (follow) => {
    const top = tree('self -> self', 'gone -> nowhere', 'fine -> file', 'file');
    expect(list(top, `-r --broken ${follow}`)).toEqual(['gone', 'self']);
  });

  test.each(['-S +0', '--not -S +0', '--not --newer 1d'])(
    '%s fails where the stat does, and says so',
    (words) => {
      const top = tree('half/file');
      chmodSync(`${top}/half`, 0o444);
      const { status, lines, stderr } = run(top, `half ${words}`, { unprivileged: true });
      expect({ status, lines }).toEqual({ status: 1, lines: [] });
      expect(stderr).toContain('half/file: permission denied');
    },
  );

  test.each(['--empty', '--not --empty'])('%s names an unreadable directory once', (words) => {
    const top = tree('locked/');
    chmodSync(`${top}/locked`, 0);
    expect(run(top, `-r ${words}`, { unprivileged: true })).toMatchObject({
      status: 1,
      lines: [],
      stderr: 'tsfind: locked: permission denied\n',
    });
  });

  test('a birth time that is not kept fails the test and warns once', () => {
    needs('linux');
    const { status, lines, stderr } = run('/proc/sys/kernel', '-r --time born --not --newer 1d');
    expect({ status, lines }).toEqual({ status: 0, lines: [] });
    expect(stderr).toMatch(/^tsfind: .* keeps no birth time .*\n$/);
  });

  test('--empty needs few descriptors', () => {
    needs('linux');
    const names = numbered(300, (n) => `${n}/d`);
    const script = 'ulimit -n 32; tsfind -r --empty -j 64';
    expect(shell(memoryTree(...names.map((name) => `${name}/`)), script)).toMatchObject({
      stderr: '',
      lines: names,
    });
  });
});
