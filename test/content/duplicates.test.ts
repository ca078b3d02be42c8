import { randomBytes } from 'node:crypto';
import { chmodSync, copyFileSync, linkSync, readdirSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { inNode } from '../support/programs';
import { asPrinted, has, needs } from '../support/system';
import { memoryTree, numbered, possible, tree } from '../support/tree';

const PHOTOS = [
  ['a/1', 'one'],
  ['a/2', 'two'],
  ['b/1', 'one'],
  ['b/2', 'two'],
  ['b/3', 'one'],
  ['b/x', 'six'],
  'e1',
  'e2',
];
const statistic = (stderr, name) => Number(new RegExp(` ${name}=(\\d+)`).exec(stderr)[1]);

underBothEngines(
  '--duplicates',
  ({ engine, findsNothing, list, run, shell, refusal, onTerminal }) => {
    test.each([
      ['', 'a/1\nb/1\nb/3\n\na/2\nb/2\n'],
      ['-0', 'a/1\0b/1\0b/3\0\0a/2\0b/2\0'],
      ['--reverse', 'b/3\nb/1\na/1\n\nb/2\na/2\n'],
      ['--limit 1', 'a/1\nb/1\nb/3\n'],
      ['--not -n 1', 'a/2\nb/2\n'],
      ['-n [23] --format {size}:{/}', '3:2\n3:2\n'],
      ['--format {mime}', 'text/plain\ntext/plain\ntext/plain\n\ntext/plain\ntext/plain\n'],
      ['--count', '5\n'],
      ['--json', '{"size":3,"paths":["a/1","b/1","b/3"]}\n{"size":3,"paths":["a/2","b/2"]}\n'],
      ['-n x', ''],
    ])('prints groups: %s', (words, stdout) => {
      expect(run(tree(...PHOTOS), `-r --duplicates ${words}`)).toMatchObject({
        status: 0,
        stdout,
        stderr: '',
      });
      if (stdout === '') findsNothing(tree(...PHOTOS), `-r --duplicates ${words}`);
    });

    test('groups stay apart where their files are neighbours', () => {
      const top = tree(['1', 'a'], ['2', 'a'], ['3', 'b'], ['4', 'b']);
      expect(list(top, '--duplicates --format {}{mime}').indexOf('')).toBe(2);
    });

    test.each(['--mime text', '--duplicates'])('%s needs few descriptors', (words) => {
      needs('linux');
      const top = memoryTree(
        ...numbered(300, (n) => [`${n.slice(0, 4)}/${n}/file`, 'x'.repeat(140_000)]),
      );
      for (const limit of [36, 48])
        expect(shell(top, `ulimit -n ${limit}; tsfind -rc ${words}`)).toMatchObject({
          stdout: '300\n',
          stderr: '',
        });
    });

    test('JSON has the bytes of names that are not UTF-8', () => {
      const [line] = list(tree(['a', 'x'], ['\xff', 'x']), '--duplicates --json');
      expect(JSON.parse(line).bytes).toEqual(['YQ==', '/w==']);
    });

    test('two paths to one file are one file', () => {
      const top = tree(['d/a', 'text'], ...possible('d/link -> a', 'e -> d'));
      linkSync(`${top}/d/a`, `${top}/d/hard`);
      expect(list(top, '-rL --duplicates')).toEqual([]);
      copyFileSync(`${top}/d/a`, `${top}/f`);
      expect(list(top, '-r --duplicates')).toEqual(['d/a', 'f']);
      if (has('links')) expect(list(top, 'd/link e f -L --duplicates')).toEqual(['d/link', 'f']);
    });

    test('reads only what tells the files apart', () => {
      const content = randomBytes(1 << 20);
      const changed = (at) => Buffer.from(content).fill(content[at] ^ 1, at, at + 1);
      const top = memoryTree(
        ['a', content],
        ['b', changed(0)],
        ['c', changed(content.length - 1)],
        ['d', content.subarray(1)],
      );
      expect(statistic(run(top, '--duplicates --stats').stderr, 'bytesRead')).toBe(5 * 4096);
    });

    test('a file that cannot be read is an error, and in no group', () => {
      const top = tree(['a', 'same'], ['b', 'same'], ['c', 'same']);
      chmodSync(`${top}/a`, 0);
      expect(run(top, '--duplicates', { unprivileged: true })).toMatchObject({
        status: 1,
        lines: ['b', 'c'],
        stderr: 'tsfind: a: permission denied\n',
      });
    });

    // The command runs after the stat of the scan, and before the file is read.
    test.each([
      "fs.appendFileSync('b', 'more')",
      "fs.utimesSync('b', 1e9, 1e9)",
      "fs.rmSync('b'); fs.mkdirSync('b')",
      "fs.rmSync('b'); fs.symlinkSync('a', 'b')",
    ])('so is one that changes: %s', (change) => {
      if (change.includes('symlink')) needs('links');
      const top = tree(['a', 'same'], ['b', 'same'], ['c', 'same']);
      expect(
        run(top, ['--duplicates', '--not', '-n', 'b', '--or', '--test', ...inNode(change)]),
      ).toMatchObject({
        status: 1,
        lines: ['a', 'c'],
        stderr: 'tsfind: b: changed during the search\n',
      });
    });

    test('a pipe that has replaced a file is not opened', () => {
      // The writer would go on, and leave its mark, if anything opened the pipe.
      const text = `(until [ -p d/b ]; do sleep 0.02; done; touch waiting; : > d/b; [ -e ended ] || touch opened) &
      tsfind d --duplicates -n a --or --test sh -c 'rm d/b; mkfifo d/b; until [ -e waiting ]; do sleep 0.02; done; sleep 0.1'
      sleep 0.1; touch ended; cat d/b; wait; ls`;
      expect(shell(tree(['d/a', 'same'], ['d/b', 'same']), text)).toMatchObject({
        lines: ['d', 'ended', 'waiting'],
        stderr: 'tsfind: d/b: changed during the search\n',
      });
    });

    if (engine === 'native')
      test('large files are compared below the longest path', () => {
        const text = `perl -e 'for (1..2500) { mkdir "d"; chdir "d" } for (qw(a b)) { open F, ">$_"; print F "x" x 200000 }'
        tsfind -r --duplicates --format {/}`;
        expect(shell(memoryTree(), text)).toMatchObject({ status: 0, lines: ['a', 'b'] });
      });

    test('a terminal is told what the extra copies take', () => {
      const top = tree(...['a', 'b', 'c'].map((name) => [name, 'x'.repeat(1500)]));
      expect(onTerminal(top, 'tsfind --duplicates --no-progress').stdout).toBe(
        'a\nb\nc\ntsfind: 2 extra copies take 3.0 kB\n',
      );
    });

    test.each([
      ['--duplicates --why a/1', 'a/1: listed'],
      [
        '--duplicates --why b/x',
        'b/x: not listed: it is in no group of equal files (--duplicates)',
      ],
      [
        '--extra-copies --why a/1',
        'a/1: not listed: it is not a copy of an earlier result (--extra-copies)',
      ],
    ])('%s', (words, line) => {
      expect(run(tree(...PHOTOS), `-r ${asPrinted(words)}`).lines).toEqual([line]);
    });

    test.each(['--delete', '-x rm', '--tree', '--extra-copies', '--summary ext'])(
      'refuses %s',
      (words) => {
        expect(refusal(`no-such-root -f --duplicates ${words}`)).toContain(
          '--duplicates cannot be used with',
        );
      },
    );
  },
);

underBothEngines('--extra-copies', ({ list, run, onTerminal }) => {
  test.each([
    ['-r', 'b/1 b/2 b/3'],
    ['b a', 'b/3 a/1 a/2'],
    ['-r --sort time', 'a/1 b/1 b/2'],
    ['-r --sort time --limit 2', 'a/1 b/1'],
    ['-r -j1 -x echo', 'b/1 b/2 b/3'],
  ])('the order chooses the first: %s', (words, paths) => {
    const top = tree(...PHOTOS);
    for (const [at, path] of ['b/3', 'a/1', 'a/2', 'b/1', 'b/2'].entries())
      utimesSync(`${top}/${path}`, at, at);
    expect(list(top, `--extra-copies ${words}`)).toEqual(paths.split(' '));
  });

  test('--delete takes an order, and needs no filter', () => {
    const top = tree(...PHOTOS);
    list(top, '-r --reverse --extra-copies --delete');
    expect(list(top, '-rf')).toEqual(['b/2', 'b/3', 'b/x', 'e1', 'e2']);
  });

  test.each([
    ['echo more >> a', 'a has changed or gone since they were compared', 'a b'],
    ['rm a', 'a has changed or gone since they were compared', 'b'],
    ['echo more >> b', 'it has changed or gone since it was compared with a', 'a b'],
  ])('a copy stays after %s', (change, reason, left) => {
    const top = tree(['d/a', 'same'], ['d/b', 'same']);
    // The change is made while the question waits for its answer.
    const text = `(until grep -qs 'remove b' ../log; do sleep 0.02; done; ${change}; echo y) |
      script -qfec 'tsfind --extra-copies --delete --confirm' ../log`;
    expect(onTerminal(`${top}/d`, text)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`tsfind: not removing b: ${reason}`),
    });
    expect(readdirSync(`${top}/d`).join(' ')).toBe(left);
  });

  test('-q says whether there are any', () => {
    expect(run(tree(...PHOTOS), '-rq --extra-copies').status).toBe(0);
    expect(run(tree(...PHOTOS), 'a -q --extra-copies').status).toBe(1);
  });
});
