import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLAGS } from '../src/cli/flags/table';
import { commandFor, PROJECT, underBothEngines } from './support/command';
import { tree } from './support/tree';

underBothEngines('usage errors', ({ refusal }) => {
  test.each([
    ['--workers 0', '--workers 0: expected a whole number from 1 to 256'],
    ['-j 257 -j 2', '--workers 257'],
    ['--max-depth x', '--max-depth x: expected a whole number'],
    ['-d -1', '--max-depth -1'],
    ['-d 1e1', '--max-depth 1e1'],
    ['--recursve', '--recursive'],
    ['--ext', '--ext'],
    ['--ext=', "--ext ''"],
    ['-e jpg,', '--ext jpg,'],
    ['--name src/*.ts', 'a name has no "/"; use --path'],
    ['--name [z-a]', 'malformed'],
    ['--name {1..999}{1..999}', 'more than 10000'],
    ['-t folder', 'the types are file, dir'],
    ['-f --dirs-only', '--files-only cannot be used with --dirs-only'],
    ['--min-depth 3 -d 2', 'the minimum depth, 3, is above the maximum, 2'],
    ['--min-depth 2 --flat', '--flat: the minimum depth'],
    ['--engine turbo', 'the engines are native and portable'],
    ['--regex (', "--regex '(': not a regular expression"],
    ['-m a/b', 'use --path'],
    ['--size +1,500k', '--size +1,500k: the comma may mark thousands or decimals'],
    ['--newer 03/04/2024', 'write 2024-04-03 or 2024-03-04'],
    ['--older 5m', 'write 5min or 5mo'],
    ['--newer-file nowhere', '--newer-file nowhere: cannot read the time'],
    ['--roots-from nowhere', '--roots-from nowhere: no such file'],
    ['-C README.md', '--base-directory README.md: not a directory'],
    ['--exclude-containing a/b', 'the name of an entry'],
    ['-E [z-a]', 'malformed'],
    ['--links many', '--links many'],
    ['--time birth', 'modified, changed, accessed, born'],
    ['--sort age', 'path, natural'],
    ['--limit -1', '--limit -1'],
    ['-U --sort path', 'cannot also have an order'],
    ['--reverse -U', 'cannot also have an order'],
    ['--children-first --sort size', "only in the tree's order"],
    ['--or -e c', '--or: there must be a filter on each side'],
    ['-e c --or', '--or: there must be'],
    ['-e c --not', '--not: a filter must follow'],
    ['--not -E c', '--exclude c is not one'],
    ['--not --not -f', '--not is not one'],
    ['-l --json', '--json cannot be used with --long'],
    ['-c -x echo', '--exec echo cannot be used with --count'],
    ['-x a ; -x b', '--exec b cannot be used with --exec a'],
    ['--escape -0', '--escape cannot be used with --print0'],
    ['--dry-run', '--dry-run needs --exec or --exec-batch'],
    ['--batch-size 2 -x echo', '--batch-size 2 needs --exec-batch'],
    ['--batch-size 0 -X echo', '--batch-size 0'],
    ['--format {name}', '{name} is no placeholder'],
    ['--color sometimes', 'auto, always, never'],
    ['--completions csh', 'bash, zsh'],
    ['-x', 'expected a command'],
    ['-x rm --dry-run', 'put it before -x'],
    ['-x rm {} +', 'use --exec-batch'],
    ['-X cp {} {/}', 'only one argument'],
    ['-e=txt', 'write -e txt or -e =txt'],
    ['-recursive', 'use --recursive'],
    ['-newermm x', 'use --newer-file'],
    ['! -e c', 'use --not'],
    ['-name x', '-name: use --name GLOB'],
    ['-type f', '-type: use --type'],
    ['-empty', '-empty: use --empty'],
    ['-not', '-not: use --not'],
    ['-print', 'printed by default'],
    ['-depth', '--children-first'],
    ['-c never', 'use --color never'],
    ['-t x', 'use --executable'],
    ['-rte', 'use --empty'],
    ['-H', 'listed by default'],
    ['-rHI', 'listed by default'],
    ['--hidden', 'listed by default'],
    ['-g x', '--name'],
    ['-o', '--or'],
  ])('%s', (words, message) => {
    expect(refusal(words)).toContain(message);
  });

  test.each(['--name', '--path', '--match', '--regex', '--ext', '--exclude'])(
    '%s has a limit on length',
    (flag) => {
      expect(refusal([flag, 'a'.repeat(4097)])).toContain('4096 characters at most');
    },
  );

  test('an unknown engine in the environment', () => {
    expect(refusal('', { env: { TSFIND_ENGINE: 'x' } })).toContain('TSFIND_ENGINE=x');
  });
});

underBothEngines('the command', ({ engine, run, list, onTerminal }) => {
  test('a value may look like a flag', () => {
    expect(list(tree('-print', '--', 'x'), '-n -print -n --')).toEqual(['./--', './-print']);
  });

  test('--count prints only a number', () => {
    expect(list(tree('a/b', 'c'), '-rc')).toEqual(['3']);
    expect(list(tree(), '-c')).toEqual(['0']);
  });

  test('--stats reports on stderr', () => {
    const { lines, stderr } = run(tree('a/b.c', 'd'), '-r -e c -j 3 --stats . /nowhere/x');
    expect(lines).toEqual(['./a/b.c']);
    expect(stderr).toMatch(
      `engine=${engine} workers=3 directories=2 entries=3 matches=1 errors=1 time=`,
    );
  });

  test('--version names the engine', () => {
    const { version } = JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8'));
    expect(list(PROJECT, '--version')).toEqual([`tsfind ${version} (${engine} engine)`]);
    expect(list(PROJECT, '--version --engine portable')[0]).toContain('portable');
  });

  test('--help shows every flag and examples, within 80 columns', () => {
    const lines = list(PROJECT, '--help');
    for (const { long } of FLAGS) expect(lines.join('\n')).toContain(long);
    expect(lines).toContain('Examples:');
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });

  test('-h fits one screen', () => {
    const lines = list(PROJECT, '-h');
    expect(lines.length).toBeLessThan(24);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });

  test('-r is suggested only on a terminal, for a flat search that passed directories by', () => {
    const top = tree('sub/a.jpg', 'sub/deeper/');
    expect(onTerminal(top, 'tsfind -e jpg').stdout).toMatch(/^tsfind: .* -r .*\n$/);
    expect(onTerminal(top, 'tsfind -e png -d 1').stdout).toBe('');
    expect(onTerminal(top, 'tsfind sub/deeper').stdout).toBe('');
    expect(onTerminal(top, 'tsfind sub -e jpg').lines).toEqual(['sub/a.jpg']);
    expect(list(top, '-e jpg')).toEqual([]);
  });
});

test('the manual has every flag', () => {
  const manual = readFileSync(`${PROJECT}docs/cli.md`, 'utf8');
  for (const { long } of FLAGS) expect(manual).toMatch(new RegExp(`${long}(?![\\w-])`));
});

test('without a compiler the build says so in one line, and the portable engine serves', () => {
  const installed = readdirSync(`${PROJECT}node_modules`);
  const copy = tree(
    ...installed.map((name) => `node_modules/${name} -> ${PROJECT}node_modules/${name}`),
  );
  for (const part of [
    'bin',
    'src',
    'scripts',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'tsconfig.types.json',
  ]) {
    cpSync(PROJECT + part, `${copy}/${part}`, { recursive: true });
  }
  const { shell } = commandFor('');
  const start = (words) => shell(copy, `CC=no-such-cc npm start --silent -- ${words}`);
  expect(start('bin')).toMatchObject({
    status: 0,
    lines: ['bin/tsfind.js'],
    stderr:
      'tsfind: no C compiler (no-such-cc) was found, so the slower portable engine will serve\n',
  });
  expect(start('--version').stdout).toContain('portable engine');
  expect(start('--engine native').status).toBe(2);
});
