import { chmodSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repository, repositoryAt } from '../support/git';
import { tree } from '../support/tree';

underBothEngines('ignore rules', ({ run, list, shell, refusal }) => {
  const files = (top, words = '', cwd = top) =>
    list(cwd, `-rG -t f -t l --no-hidden ${words}`, { env: gitEnvironment(top) }).join(' ');

  test.each([
    ['\ufeffa\r\nb\r\n', ['a', 'b', 'c'], 'c'],
    ['build/\n!build/keep', ['build/keep', 'other'], 'other'],
    ['build/*\n!build/keep', ['build/keep', 'build/other'], 'build/keep'],
    ['logs/', ['a/logs', 'b/logs -> ..', 'c/logs/1'], 'a/logs b/logs'],
    ['a**/b', ['a/b', 'ax/b', 'a/x/b', 'ab'], 'a/x/b ab'],
    ['*a*a*a*a*a*a*a*a*a*a*b', ['a'.repeat(255)], 'a'.repeat(255)],
    [`${'**/a/'.repeat(20)}b`, [`${'a/'.repeat(60)}c`], `${'a/'.repeat(60)}c`],
  ])('%j', (rules, items, expected) => {
    expect(files(repository(['.gitignore', rules], ...items))).toBe(expected);
  });

  test('parents count up to the top of the repository, and not outside one', () => {
    const items = [['.gitignore', '/sub/gen'], ['.ignore', 'x'], 'sub/gen', 'sub/x', 'sub/y'];
    const [inside, outside] = [repository(...items), tree(...items)];
    expect(files(inside, '', `${inside}/sub`)).toBe('y');
    expect(files(outside, 'sub')).toBe('sub/gen sub/x sub/y');
    expect(files(outside, '-U')).toBe('sub/y');
  });

  test('the outer rules stop at a repository, but not at a .git that is none', () => {
    const inner = [
      ...repositoryAt('inner'),
      ['inner/.git/info/exclude', '/b'],
      'inner/a.o',
      'inner/b',
    ];
    const top = repository(['.gitignore', '*.o'], ...inner, 'fake/.git/', 'fake/a.o');
    expect(list(top, '-rG', { env: gitEnvironment(top) })).toEqual([
      '.gitignore',
      'fake',
      'inner',
      'inner/a.o',
    ]);
  });

  test('.ignore outranks git, which outranks --ignore-file', () => {
    const rules = [
      ['.ignore', '!a\nb'],
      ['d/.gitignore', 'a\n!b\n!c'],
      ['.mine', 'c\n/d/e\n/f'],
    ];
    const top = repository(...rules, 'd/a', 'd/b', 'd/c', 'd/e', 'd/f');
    expect(files(top, '--ignore-file .mine')).toBe('d/a d/c d/f');
    expect(list(top, 'd --no-hidden --ignore-file .mine')).toEqual(['d/a', 'd/b', 'd/e']);
  });

  test('no rule applies to a root', () => {
    expect(
      files(repository(['.gitignore', 'out/\n*.o'], 'out/a', 'out/b.o', 'c.o'), 'out c.o'),
    ).toBe('out/a c.o');
  });

  test.each([
    ['a BOM, CRLF and blank lines', '\ufeffé\r\n\r\nb\r\n'],
    ['UTF-16', Buffer.from('\ufeffé\r\nb\r\n', 'utf16le')],
  ])('--ignore-file and .ignore may have %s', (_, rules) => {
    const top = tree(['.ignore', rules], '\xc3\xa9', 'b', 'c');
    expect(files(top)).toBe('c');
    expect(list(top, '--ignore-file .ignore')).toEqual(['.ignore', 'c']);
  });

  test('--ignore-file takes a pipe that is written to, and refuses what has no end', () => {
    const top = tree('a', 'b');
    expect(shell(top, 'tsfind --ignore-file <(sleep 0.2; echo a)').lines).toEqual(['b']);
    expect(shell(top, 'mkfifo p; tsfind --ignore-file p').stderr).toContain(
      'a pipe that nothing writes to',
    );
    expect(refusal('--ignore-file /dev/zero')).toContain('--ignore-file /dev/zero: larger than');
    expect(refusal('--ignore-file nowhere')).toContain('no such file');
  });

  test('an ignore file that cannot be used is an error, and the rest is listed', () => {
    const top = tree(
      'big/.gitignore',
      'link/.gitignore -> ../x',
      'locked/.gitignore',
      'pipe/f',
      'x',
    );
    truncateSync(`${top}/big/.gitignore`, 2 ** 32);
    chmodSync(`${top}/locked/.gitignore`, 0);
    shell(top, 'mkfifo pipe/.gitignore');
    const { status, lines, stderr } = run(top, '-rGf --no-hidden', { unprivileged: true });
    expect({ status, lines }).toEqual({ status: 1, lines: ['pipe/f', 'x'] });
    expect(stderr.match(/(?<=tsfind: ).*(?=;)/g)).toEqual([
      'big/.gitignore: larger than the limit of 8 MiB',
      'link/.gitignore: a link, which git does not follow here',
      'locked/.gitignore: permission denied',
      'pipe/.gitignore: not a regular file',
    ]);
  });

  test('an ignored directory is not opened, nor an ignore file that no listing shows, nor git', () => {
    const top = repository(['.gitignore', 'barred'], 'barred/f', 'plain/f');
    const { stderr } = shell(top, 'strace -f -e trace=%file tsfind -rG', {
      env: gitEnvironment(top),
    });
    expect(stderr).not.toMatch(/barred|\/git"/);
    expect(stderr.match(/\.(git)?ignore"/g)).toHaveLength(1);
  });
});
