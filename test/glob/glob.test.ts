import { chmodSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { OptionError, ScanError } from 'tsfind';
import { glob, globStream, globSync } from 'tsfind/glob';
import { expect, test, vi } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { collect, libraryUnderBothEngines } from '../support/library';
import { needs } from '../support/system';
import { MEMORY, numbered, sharedTree, tree } from '../support/tree';

const WIDE = numbered(5000, (n) => `wide/${n}`);
const large = sharedTree([...numbered(600, (n) => `d${n % 9}/e${n}/f`), ...WIDE], MEMORY);

libraryUnderBothEngines('glob', ({ engine }) => {
  const program = (cwd, name, words = [], options = {}) =>
    commandFor(engine).spawn(
      cwd,
      ['node', `${PROJECT}test/glob/programs/${name}.mjs`, ...words],
      options,
    );

  test('results are in tree order and come once, whatever the order of the patterns', async () => {
    const cwd = tree('b', 'a.x', 'a/z', 'a/b/c', 'B', 'a-');
    const expected = ['B', 'a/', 'a/b/', 'a/b/c', 'a/z', 'a-', 'a.x', 'b'];
    const search = [['b', 'a/z', '**'], { cwd, onlyFiles: false }];
    expect(globSync(...search)).toEqual(expected);
    expect(await glob(...search)).toEqual(expected);
    expect(await collect(globStream(...search))).toEqual(expected);
  });

  test('large batches give the same paths as small ones', async () => {
    const files = numbered(100, (n) => `-d/${n}`);
    const cwd = tree(...files, '-d/sub/', '!a', 'z/');
    const options = { cwd, onlyFiles: false };
    const all = ['!a', '-d/', ...files, '-d/sub/', 'z/'];
    expect(await glob('**', options)).toEqual(all);
    expect(await glob('-d/*', { cwd })).toEqual(files);
    expect(await glob('**', { ...options, absolute: true })).toEqual(all.map((p) => `${cwd}/${p}`));
    expect(await glob('../-d/*', { cwd: `${cwd}/z` })).toEqual(files.map((path) => `../${path}`));
    expect(await glob('wide/*', { cwd: large.top })).toEqual(WIDE);
  });

  test('the older form with one argument, and a URL for cwd', async () => {
    const cwd = pathToFileURL(tree('a', 'b/c'));
    expect(await glob({ cwd })).toEqual(['a', 'b/c']);
    expect(globSync({ cwd, patterns: 'b' })).toEqual(['b/c']);
  });

  test('`..` is taken from the path of cwd, not from where a link leads', () => {
    const top = tree('here', 'far/there', 'far/real/', 'link -> far/real');
    expect(globSync('../*ere', { cwd: `${top}/link` })).toEqual(['../here']);
  });

  test('an ignored `../` reaches into cwd only if a wanted pattern does', () => {
    const cwd = `${tree('o/a', 'o/b', 'w/a', 'w/b')}/w`;
    expect(globSync(['../*/*', '!../*/a'], { cwd })).toEqual(['../o/b', 'b']);
    expect(globSync(['../o/*', '*', '!../*/a'], { cwd })).toEqual(['../o/b', 'a', 'b']);
  });

  test('a loop that a pattern spells out is followed', () => {
    const cwd = tree('a/up -> ..', 'b/f', 'g');
    expect(globSync(['a/up/g', 'a/up/b/**', 'b/*'], { cwd })).toEqual([
      'a/up/b/f',
      'a/up/g',
      'b/f',
    ]);
  });

  test('gitignore applies to a fixed prefix too', async () => {
    const cwd = tree(
      '.git/HEAD',
      ['.gitignore', 'dist\n*.log'],
      ['src/.gitignore', '!keep.log'],
      ...['dist/a.js', 'src/a.js', 'src/keep.log', 'src/lib/b.log'],
    );
    const options = { cwd, gitignore: true };
    expect(await glob('**', options)).toEqual(['src/a.js', 'src/keep.log']);
    expect(globSync('dist/*', options)).toEqual([]);
    expect(globSync('**/HEAD', { ...options, dot: true })).toEqual([]);
    expect(globSync('**', { ...options, fs: {} })).toEqual(['src/a.js', 'src/keep.log']);
    expect(globSync('dist/*', { cwd })).toEqual(['dist/a.js']);
  });

  test('onError hears of a loop and of a missing cwd, but not of a missing prefix', async () => {
    const cwd = tree('a/up -> ..', 'f');
    const heard = async (pattern, options) => {
      const onError = vi.fn();
      await glob(pattern, { cwd, onError, ...options });
      return onError.mock.calls.map(([error]) => error instanceof ScanError && error.code);
    };
    expect(await heard('**')).toEqual(['ELOOP']);
    expect(await heard('**/*.c', { ignore: '**/up' })).toEqual([]);
    expect(await heard('*', { cwd: `${cwd}/missing` })).toEqual(['ENOENT']);
    expect(await heard('missing/*')).toEqual([]);
    expect(await heard('f/*')).toEqual([]);
    expect(await glob('*', { cwd: `${cwd}/missing` })).toEqual([]);
    await expect(glob('**', { cwd, onError: async () => 'halt' })).rejects.toThrow(ScanError);
  });

  // Opening a locked directory is an error, so the errors show which were opened.
  test.each([
    [['**'], ['a/locked', 'a/b/locked', 'locked', 'node_modules'].sort()],
    [['a/b/**'], ['a/b/locked']],
    [['*/b/*.c'], ['locked', 'node_modules']],
    [['a/*.c', 'a/b/*.c'], []],
    [['{a/b,c}/*.c'], []],
    [['@(a|c)/*.c'], []],
    [['**/*.c', '!**/locked', '!node_*'], []],
    [['**/*.c', '!**/@(locked|node_modules)'], []],
  ])('%j tries to open only what can hold a match', (patterns, locked) => {
    const all = ['.hidden', 'a/locked', 'a/b/locked', 'a/b/.hidden', 'locked', 'node_modules'];
    const cwd = tree(...all.map((path) => `${path}/`), 'a/b/f.c', 'c/f.c');
    for (const path of all) chmodSync(`${cwd}/${path}`, 0);
    const { stdout, stderr } = program(cwd, 'skipped', patterns, { unprivileged: true });
    expect(stderr).toBe('');
    const { paths, errors } = JSON.parse(stdout);
    expect(errors).toEqual(locked.map((path) => `EACCES ${path}`));
    expect(paths.length).toBeGreaterThan(0);
  });

  test('an abort ends the search with what was found', async () => {
    const cwd = large.top;
    expect(globSync('**', { cwd, signal: AbortSignal.abort() })).toEqual([]);

    const early = new AbortController();
    const pending = glob('**', { cwd, signal: early.signal });
    early.abort();
    expect((await pending).length).toBeLessThan(5600);

    const late = new AbortController();
    let seen = 0;
    for await (const _ of globStream('wide/*', { cwd, signal: late.signal }))
      if (++seen === 3) late.abort();
    expect(seen).toBe(3);
  });

  test('a stream that is left or aborted holds nothing', () => {
    needs('linux');
    expect(program(large.top, 'left')).toMatchObject({
      stderr: '',
      lines: ['60 streams left 0 descriptors and 0 threads'],
    });
  });
});

test.each([
  [[], 'the patterns must be'],
  [[5], 'the patterns must be'],
  [[['a', 5]], 'the patterns must be'],
  [['a', 'b'], 'the options must be'],
  [['a', { patterns: 'b' }], 'both an argument and an option'],
  [['a', { ignore: /b/ }], 'ignore must be'],
  [['a', { cwd: new URL('data:,') }], 'cwd must be'],
  [['a', { cwd: 'a\0' }], 'cwd must be'],
  [['a', { deep: '1' }], 'deep must be'],
  [['a', { onError: true }], 'onError must be'],
  [['a', { signal: {} }], 'signal must be'],
  [['a', { fs: { readdir: 1 } }], 'fs.readdir must be'],
])('%j is refused', async (given, message) => {
  expect(() => globSync(...given)).toThrow(OptionError);
  expect(() => globStream(...given)).toThrow(message);
  await expect(glob(...given)).rejects.toThrow(message);
});

test('empty patterns match nothing, and many stars take no time to fail', () => {
  const cwd = tree('a', 'a'.repeat(200));
  expect(globSync([], { cwd })).toEqual([]);
  expect(globSync(['', null, false, '\0', 'a'], { cwd })).toEqual(['a']);
  expect(globSync(`${'*a'.repeat(30)}*b`, { cwd })).toEqual([]);
});

test('only a pattern that needs picomatch loads it', () => {
  const script = `const { globSync } = require('tsfind/glob');
    for (const pattern of ['src/**/*.{c,h}', 'src/@(glob)/*']) {
      globSync(pattern, { ignore: '**/node_modules' });
      console.log(Object.keys(require.cache).some((file) => file.includes('picomatch')));
    }`;
  expect(commandFor('').spawn(PROJECT, ['node', '-e', script]).lines).toEqual(['false', 'true']);
});
