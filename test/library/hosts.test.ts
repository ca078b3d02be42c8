// The library inside programs that change what lies around it. scripts/check-installs tries jest, Yarn and Deno.
import fs from 'node:fs';
import { resolve } from 'node:path';
import { defaultEngine, glob, globSync, mime, scan } from 'tsfind';
import { afterEach, expect, test, vi } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { below, libraryUnderBothEngines } from '../support/library';
import { asPrinted } from '../support/system';
import { numbered, tree, utf8 } from '../support/tree';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

libraryUnderBothEngines('a host', ({ engine }) => {
  const { spawn } = commandFor(engine);
  const runModule = (input) => spawn(PROJECT, ['node', '--input-type=module'], { input });

  test('that redirects node:fs gets its own files, and afterwards the engine is back', async () => {
    const [real, virtual] = [tree(utf8('sub/é.c'), 'b.c'), resolve('/no/such/folder')];
    for (const name of ['readdir', 'readdirSync', 'stat', 'statSync', 'lstat', 'lstatSync']) {
      const own = fs[name];
      vi.spyOn(fs, name).mockImplementation((path, ...rest) =>
        own(path.replace(virtual, real), ...rest),
      );
    }
    const expected = ['b.c', 'sub/é.c'];
    expect(await glob('**/*.c', { cwd: virtual })).toEqual(expected);
    expect(globSync('*.c', { cwd: `${virtual}/sub` })).toEqual(['é.c']);
    expect(below(virtual, await scan(virtual).recursive().files().paths())).toEqual(expected);
    expect(defaultEngine()).toBe('portable');
    vi.restoreAllMocks();
    expect(defaultEngine()).toBe(engine);
  });

  test('that mocks process.cwd is searched there', async () => {
    const top = tree('sub/a.c');
    vi.spyOn(process, 'cwd').mockReturnValue(top);
    expect([await glob('**'), globSync('*', { cwd: 'sub' })]).toEqual([['sub/a.c'], ['a.c']]);
  });

  test("with vitest's fake timers gets its results", async () => {
    const top = tree(...numbered(300, (n) => [`${n}/a.c`, 'text']));
    vi.useFakeTimers();
    const globs = await Promise.all(Array.from({ length: 40 }, () => glob('**/*.c', { cwd: top })));
    expect(globs.flat()).toHaveLength(12_000);
    expect(await glob('*/*', { cwd: top, fs: {} })).toHaveLength(300);
    expect(await scan(top).recursive().match(mime('text')).count()).toBe(300);
  });

  test("with node:test's fake timers from before the import gets its results", () => {
    const program = `import { mock } from 'node:test'; mock.timers.enable();
      const { glob, scan, mime } = await import('tsfind');
      console.log(...(await glob('bin/**')), ...(await glob('.ci/*')), await scan('bin').match(mime('text')).count());`;
    expect(runModule(program).lines).toEqual(['bin/tsfind.js .ci/run 1']);
  });

  test("under Node's permission model cannot be shown what is denied", () => {
    const top = tree(['open/a', 'text'], ['secret/b', 'text']);
    const flag = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    const reads = [`${PROJECT}*`, `${top}/open/*`].map(
      (path) => `--allow-fs-read=${asPrinted(path)}`,
    );
    const program = `${PROJECT}test/library/programs/denied.mjs`;
    expect(
      spawn(top, ['node', '--no-warnings', flag, '--allow-addons', ...reads, program]),
    ).toMatchObject({
      status: 0,
      lines: ['portable', 'open/a', 'open/a', 'EACCES secret, EACCES secret, EACCES secret'],
    });
  });

  test('that imports the glob functions from the root loads no more than through tsfind/glob', () => {
    const loadedBy = (name) =>
      runModule(`import { glob } from '${name}'; import { createRequire } from 'node:module';
        await glob('bin/**');
        for (const path in createRequire(process.cwd() + '/').cache) console.log(path.split(/[\\\\/]/).pop());`).lines.sort();
    expect(loadedBy('tsfind/glob')).toEqual(['errors.js', 'glob-core.js', 'glob.js']);
    expect(loadedBy('tsfind')).toEqual(['errors.js', 'glob-core.js', 'index.js']);
  });
});
