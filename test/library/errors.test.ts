import { readFileSync } from 'node:fs';
import { IncompleteScanError, scan } from 'tsfind';
import { expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { asPrinted } from '../support/system';
import { tree } from '../support/tree';

libraryUnderBothEngines('errors', () => {
  const troubled = () => {
    const top = tree('a/b/up -> ..', 'z/last');
    const roots = ['missing', 'a', 'z'].map((name) => `${top}/${name}`);
    return [top, scan().in(roots).recursive().followSymlinks()];
  };

  test('stand in their place among the items, whatever the filter', async () => {
    const [top, search] = troubled();
    const items = await collect(search.files().items());
    expect(below(top, items)).toEqual(['ENOENT missing', 'ELOOP a/b/up', 'z/last']);
    expect(items[0]).toMatchObject({ operation: 'stat', depth: 0 });
    expect(items[1]).toMatchObject({
      operation: 'loop',
      depth: 2,
      ancestor: asPrinted(`${top}/a`),
    });
  });

  test('are thrown together at the end, with what was found', async () => {
    const [top, search] = troubled();
    const error = await search.paths().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(IncompleteScanError);
    expect(below(top, error.errors)).toEqual(['ENOENT missing', 'ELOOP a/b/up']);
    expect(below(top, error.partial)).toEqual(['a/b', 'a/b/up', 'z/last']);
    expect(() => [...search]).toThrow(IncompleteScanError);
  });

  test('are not silenced by an early stop', async () => {
    const [, search] = troubled();
    await expect(search.first()).rejects.toBeInstanceOf(IncompleteScanError);
    const leaveEarly = async () => {
      for await (const _ of search) break;
    };
    await expect(leaveEarly()).rejects.toBeInstanceOf(IncompleteScanError);
  });

  test('go to a handler, which may skip or halt', async () => {
    const [, search] = troubled();
    expect(await search.onError(async () => 'skip').count()).toBe(3);
    const haltOnLoop = search.onError(({ code }) => (code === 'ELOOP' ? 'halt' : 'skip'));
    await expect(haltOnLoop.count()).rejects.toMatchObject({ code: 'ELOOP' });
  });
});

test.each([
  ['tsfind', 'library.scan().workers(-1)'],
  ['tsfind/glob', "library.globSync('*', { patterns: '*' })"],
])("a stack trace from %s has the source's names, and leads to a line of its own", (name, call) => {
  const program = `const library = require('${name}');
    try { ${call}; } catch (error) { console.log(error.stack); }`;
  const { stdout } = commandFor('').spawn(PROJECT, [process.execPath, '-e', program]);
  const [, thrower, file, line] = /at (\S+) \((.*):(\d+):\d+\)/.exec(stdout);
  const search = ['grep', '-rqw', `function ${thrower}`, 'src'];
  expect(commandFor('').spawn(PROJECT, search).status, thrower).toBe(0);
  expect(readFileSync(file, 'utf8').split('\n')[line - 1]).toMatch(/^ +(if .*\) )?throw new /);
});
