import { chmodSync, existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs } from '../support/system';
import { tree } from '../support/tree';

const SHOWS_PLACE = ['sh', '-c', 'echo "$(pwd -P)" "$@"', 'sh'];

function withPrograms(...items) {
  const top = tree(...items);
  for (const [path] of items.filter(Array.isArray)) chmodSync(`${top}/${path}`, 0o755);
  return top;
}

underBothEngines('--exec-dir', ({ engine, list, run, shell, spawn }) => {
  test('runs where find -execdir does, with the same argument', () => {
    const top = tree('d/-a b', 'd/sub/c', 'file');
    const judge = spawn(top, ['find', 'd', 'file', '-execdir', ...SHOWS_PLACE, '{}', ';']);
    const words = ['d', 'file', '--min-depth', '0', '--exec-dir', '-x', ...SHOWS_PLACE];
    expect(list(top, words).sort()).toEqual(judge.lines.sort());
  });

  test('the other placeholders are relative to that directory too', () => {
    const words = '-rf --exec-dir -x echo {} {/} {//} {.} {/.} {depth}';
    expect(list(tree('d/a.c'), words)).toEqual(['./a.c a.c . ./a a 2']);
  });

  test('-X runs once in each directory', () => {
    const top = tree('a', 'd/a', 'd/m/x', 'd/z', 'dd/y', 'z');
    expect(list(top, ['-rf', '--exec-dir', '-X', ...SHOWS_PLACE])).toEqual([
      `${top}/d/m ./x`,
      `${top}/d ./a ./z`,
      `${top}/dd ./y`,
      `${top} ./a ./z`,
    ]);
  });

  test.each([
    ['./tool', ''],
    ['tool', '.:'],
    ['tool', ':'],
    ['env tool', '.:'],
    ['./{depth}', ''],
  ])('%s with PATH=%s... is taken from where tsfind started', (program, start) => {
    const programs = (folder, word) =>
      ['tool', '2'].map((name) => [folder + name, `#!/bin/sh\necho ${word}`]);
    const top = withPrograms(...programs('', 'ours'), ...programs('d/', 'theirs'));
    expect(
      shell(top, `PATH=${start}$PATH tsfind -r -p d/tool --exec-dir -x ${program}`).lines,
    ).toEqual(['ours']);
  });

  test('a program that is only in the directory is not found', () => {
    const top = withPrograms(['d/tool', '#!/bin/sh\necho theirs']);
    expect(shell(top, 'PATH=.:$PATH tsfind d --exec-dir -x tool')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: 'tsfind: cannot run tool: command not found\n',
    });
  });

  test('a directory that has gone fails only its own matches', () => {
    const top = tree('a/1', 'a/2', 'b/3');
    const words = ['a', 'b', '-j1', '--exec-dir', '-x', 'sh', '-c', 'echo $0; rm -rf ../a'];
    expect(run(top, words)).toMatchObject({
      status: 1,
      lines: ['./1', './3'],
      stderr: 'tsfind: cannot run sh in a: no such file or directory\n',
    });
  });

  test('a directory whose name is not UTF-8', () => {
    const result = run(tree(['caf\xe9/a', 'text\n']), '-rf --exec-dir -x cat');
    if (engine === 'native') expect(result).toMatchObject({ status: 0, stdout: 'text\n' });
    else expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('not UTF-8') });
  });

  test('--dry-run prints lines that do the same in a shell', () => {
    needs('gnu');
    const top = tree('-d/a b', 'e/c');
    const words = "-rf --exec-dir -x echo {} ';' -x pwd -P {/}";
    const direct = shell(top, `tsfind ${words} 2>/dev/null`).lines;
    expect(direct).toHaveLength(4);
    expect(shell(top, `tsfind --dry-run ${words} | bash`).lines).toEqual(direct);
  });
});

underBothEngines('several -x', ({ list, run }) => {
  test.each(['-j1', '-j4'])(
    'run in turn, and a failure skips the rest for its match (%s)',
    (workers) => {
      const top = tree(['a', 'A\n'], 'b', ['c', 'C\n']);
      expect(run(top, `${workers} -x echo ; -x test -s ; -x cat`)).toMatchObject({
        status: 1,
        lines: ['a', 'A', 'b', 'c', 'C'],
        stderr: '',
      });
    },
  );

  test('a later program that cannot be run is one error', () => {
    expect(run(tree('a', 'b', 'c'), '-j1 -x echo ; -x no-such-program')).toMatchObject({
      status: 1,
      lines: ['a'],
      stderr: 'tsfind: cannot run no-such-program: command not found\n',
    });
  });

  test('a name that one of them must not get starts none', () => {
    const top = tree('a;b');
    expect(run(top, ['-x', 'rm', ';', '-x', 'sh', '-c', 'echo {}']).status).toBe(1);
    expect(existsSync(`${top}/a;b`)).toBe(true);
  });

  test('--dry-run joins them with &&', () => {
    expect(list(tree('a'), '--dry-run -x gzip ; -x mv {}.gz old')).toEqual([
      'gzip a && mv a.gz old',
    ]);
  });
});
