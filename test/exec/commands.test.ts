import { chmodSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs } from '../support/system';
import { memoryTree, numbered, tree } from '../support/tree';

const script = (text) => ['sh', '-c', text, 'sh'];

underBothEngines('running commands', ({ engine, run, list, shell }) => {
  const NAMES = ['$(touch pwned)', '-rf', 'a b', 'it\'s "so"', 'new\nline', '{}'];

  test.each(['-x', '-X'])('%s passes each name as one word', (flag) => {
    const top = tree(...NAMES);
    expect(list(top, [flag, 'printf', '%s\\0'])).toEqual(list(top, '-0'));
    expect(list(top, '-0')).toEqual(NAMES.map((name) => name.replace(/^-/, './-')));
  });

  test.each(['-x', '-X'])('%s passes bytes that are not UTF-8, or refuses to', (flag) => {
    const result = run(tree('caf\xe9/f', 'z'), ['-rf', flag, 'printf', '%s\\0']);
    if (engine === 'native') expect(result).toMatchObject({ status: 0, lines: ['caf\xe9/f', 'z'] });
    else
      expect(result).toMatchObject({
        status: 1,
        lines: ['z'],
        stderr: expect.stringMatching(/caf\\xE9\/f: .* not run/),
      });
  });

  test('placeholders are filled in, and nothing else is touched', () => {
    const fixed = ['$'.concat('{size}'), '{a,b}', '{{x}}', '\\t', '', '-print'];
    const words = [
      'd',
      '-x',
      'printf',
      '%s\\0',
      '{/}',
      'x{/.}',
      '{size}',
      '{ext}',
      ...fixed,
      ';',
      '-e',
      'c',
    ];
    expect(list(tree(['d/-a.c', 'abc'], 'd/b.h'), words)).toEqual([
      './-a.c',
      'x-a',
      '3',
      'c',
      ...fixed,
    ]);
  });

  test('a match that is the command is not looked up on the PATH', () => {
    const top = tree(['true', '#!/bin/sh\necho mine']);
    chmodSync(`${top}/true`, 0o755);
    expect(list(top, '-x {}')).toEqual(['mine']);
  });

  test('a script without #! runs, as it does under find', () => {
    const top = tree(['script', 'echo got "$1"'], 'd/$(x)');
    chmodSync(`${top}/script`, 0o755);
    expect(list(top, 'd -x ./script')).toEqual(['got d/$(x)']);
  });

  test("a SIGPIPE that is not from our reader is a command's failure", () => {
    const piped = engine === 'native' ? '| cat' : '> ../out; status=$?; cat ../out; exit $status';
    const text = `cd d; tsfind -j 1 -x sh -c 'echo $0; kill -PIPE $$' ${piped}`;
    expect(shell(tree('d/a', 'd/b'), text)).toMatchObject({ status: 1, lines: ['a', 'b'] });
  });

  test('commands overlap, and their output stays whole and in order', () => {
    // The first cannot end until the last has run.
    const body =
      'echo $1 begins; echo $1 >&2; touch ../$1; until [ -e ../c ]; do sleep 0.02; done; echo $1 ends';
    const { stdout, stderr } = run(`${tree('d/a', 'd/b', 'd/c')}/d`, [
      '-j',
      '3',
      '-x',
      ...script(body),
    ]);
    expect(stdout).toBe(['a', 'b', 'c'].map((name) => `${name} begins\n${name} ends\n`).join(''));
    expect(stderr).toBe('a\nb\nc\n');
  });

  test('output far beyond what may be held arrives whole', () => {
    const { lines } = shell(
      tree('a', 'b', 'c'),
      `tsfind -j 3 -x sh -c 'yes $0 | head -n 15000000' | uniq -c`,
    );
    expect(lines).toEqual(['15000000 a', '15000000 b', '15000000 c']);
  });

  test.each(['--children-first', '--reverse'])(
    '%s waits for each command, so rmdir works',
    (order) => {
      const top = tree(...numbered(10, (n) => `${n}/a/b/`));
      list(top, `-r ${order} -x rmdir`);
      expect(list(top)).toEqual([]);
      expect(readdirSync(top)).toEqual([]);
    },
  );

  test.each([
    ['-j 1 -x', ['typed']],
    ['-X', ['typed']],
    ['-x', []],
    ['--reverse -x', []],
  ])('%s shares the input or not', (words, expected) => {
    const line = [...words.split(' '), ...script('cat; echo ran')];
    expect(list(tree('f'), line, { input: 'typed\n' })).toEqual([...expected, 'ran']);
  });

  test('-X batches by --batch-size, keeps later arguments, and does not run for nothing', () => {
    const top = tree('a', 'b', 'c');
    expect(list(top, '--batch-size 2 -X echo < ({}) >')).toEqual(['< (a) (b) >', '< (c) >']);
    expect(list(top, '-n none -X echo')).toEqual([]);
  });

  test('-X stays within the limit on arguments and environment', () => {
    needs('linux');
    const names = numbered(3000, (n) => n + 'x'.repeat(200));
    const env = { FILLER: 'x'.repeat(100_000) };
    const { lines, stderr } = shell(
      memoryTree(...names),
      `ulimit -s 1024; tsfind -X sh -c 'printf "%s\\n" "$@"; echo >&2' sh`,
      { env },
    );
    expect(lines).toEqual(names);
    expect(stderr).toMatch(/^\n{4,6}$/);
  });

  test('few descriptors are enough for many commands', () => {
    const names = numbered(60, (n) => n);
    expect(
      shell(tree(...names), `ulimit -n 48; tsfind -j 64 -x sh -c 'sleep 0.05; echo $0'`),
    ).toMatchObject({ stderr: '', lines: names });
  });

  test.each([
    [['-x', 'no-such-program'], 'tsfind: cannot run no-such-program: command not found\n'],
    [['-X', './a'], 'tsfind: cannot run ./a: permission denied\n'],
    [['-x', 'test', 'b', '='], ''],
    [['-n', 'a', '-x', ...script('kill -KILL $$')], 'tsfind: sh was ended by SIGKILL\n'],
  ])('%j fails the run', (words, stderr) => {
    expect(run(tree('a', 'b'), words)).toMatchObject({ status: 1, stderr });
  });

  test.each(['-x', '-j 1 -x'])('a reader that leaves ends the commands of %s', (words) => {
    const result = shell(tree('a', 'b', 'c'), `tsfind ${words} yes | head -1`);
    expect(result).toMatchObject({ status: 0, lines: ['a'], stderr: '' });
  });

  test('an interrupt leaves no child, even one that ignores it', () => {
    const text = `tsfind d -j 2 -x sh -c 'trap "" INT TERM; echo $$ >> pids; exec sleep 100' & 
      until [ "$(cat pids 2>/dev/null | wc -l)" = 2 ]; do sleep 0.05; done
      kill -INT $!; wait $!; echo $?; for pid in $(cat pids); do test -e /proc/$pid && echo left; done`;
    expect(shell(tree('d/a', 'd/b', 'd/c'), `set -m; ${text}`).lines).toEqual(['130']);
  });

  test('--dry-run runs nothing, and prints what a shell reads back', () => {
    const top = tree(...NAMES);
    const before = list(top, '-0');
    expect(list(top, '-m b --dry-run -x rm')).toEqual(["rm 'a b'"]);
    expect(shell(top, "tsfind --dry-run -X printf '%s\\0' | sh").lines).toEqual(before);
  });
});
