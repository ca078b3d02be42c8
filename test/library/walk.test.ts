import { lstatSync, rmSync } from 'node:fs';
import {
  IncompleteScanError,
  OptionError,
  openDir,
  readDir,
  readNames,
  walk,
  walkSync,
} from 'tsfind';
import { describe, expect, test } from 'vitest';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { numbered, tree } from '../support/tree';

libraryUnderBothEngines('walk', () => {
  describe.each([walk, walkSync])('%o', (walker) => {
    const trace = async (actions = {}, options = {}) => {
      const top = tree('r/a/1', 'r/a/2/x', 'r/a/3', 'r/b/up -> ..', 'r/c');
      const events = [];
      const enter = ({ name }) => events.push(name) && actions[name];
      const leave = ({ name }) => events.push(`/${name}`);
      await walker(`${top}/r`, { enter, leave, ...options });
      return events.join(' ');
    };

    test.each([
      [{}, 'r a 1 2 x /2 3 /a b up /b c /r'],
      [{ a: 'skip' }, 'r a b up /b c /r'],
      [{ r: 'skip' }, 'r'],
      [{ 1: 'skip-siblings' }, 'r a 1 /a b up /b c /r'],
      [{ 2: 'skip-siblings' }, 'r a 1 2 /a b up /b c /r'],
      [{ x: 'stop' }, 'r a 1 2 x'],
    ])('with %j', async (actions, expected) => {
      expect(await trace(actions)).toBe(expected);
    });

    test('is depth-first when unsorted too', async () => {
      expect(await trace({}, { unsorted: true })).toMatch(/^r .*a (\d )*2 x \/2 (\d )*\/a .*\/r$/);
    });

    test('reports a loop, unless it lies in what was skipped', async () => {
      const followSymlinks = true;
      await expect(trace({}, { followSymlinks })).rejects.toBeInstanceOf(IncompleteScanError);
      expect(await trace({}, { followSymlinks, onError: () => 'skip' })).toMatch(/up \/b c \/r$/);
      expect(await trace({ b: 'skip' }, { followSymlinks })).toMatch(/b c \/r$/);
    });
  });

  test('awaits its hooks, so that leave can delete', async () => {
    const top = tree('r/a/b/', 'r/c/');
    const left = [];
    const leave = async (entry) =>
      left.push(await readNames(entry.path)) && rmSync(entry.path, { recursive: true });
    await walk(`${top}/r`, { leave });
    expect(left).toEqual([[], [], [], []]);
    expect(() => walkSync(top, { enter: async () => {} })).toThrow(OptionError);
  });
});

libraryUnderBothEngines('one directory', ({ program }) => {
  test('is read whole and sorted', async () => {
    const top = tree('b', 'a/inner', 'empty/');
    expect(below(top, await readDir(top))).toEqual(['a', 'b', 'empty']);
    expect(await readNames(top)).toEqual(['a', 'b', 'empty']);
    expect(await readNames(`${top}/empty`)).toEqual([]);
    await expect(readDir(`${top}/b`)).rejects.toMatchObject({ code: 'ENOTDIR' });
    await expect(readDir(`${top}/none`)).rejects.toMatchObject({ code: 'ENOENT' });
  });

  test('is read in pieces, to an end that stays the end', async () => {
    const names = numbered(9000, (n) => n);
    const handle = openDir(tree(...names), { batchSize: 4000 });
    const pieces = [await handle.read(), await handle.read(), await handle.read()];
    expect(pieces.map((piece) => piece.length)).toEqual([4000, 4000, 1000]);
    expect(
      pieces
        .flat()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(names);
    expect([await handle.read(), await handle.read()]).toEqual([null, null]);
  });

  test('comes with stats on request', async () => {
    const top = tree(['file', 'abc']);
    const expected = lstatSync(`${top}/file`);
    const [entry] = await collect(openDir(top, { withStats: true }));
    rmSync(entry.path);
    // Newer versions of Node make the dates on first use, so a copy lacks them.
    expect({ ...entry.statSync() }).toMatchObject({ ...expected, mtime: expected.mtime });
    expect(entry.statSync().isFile()).toBe(true);
  });

  test('gives its entries before its error', () => {
    const { lines } = program(tree('half/a', 'half/b'), 'unsearchable', { unprivileged: true });
    expect(lines).toEqual(['2 entries', 'EACCES']);
  });
});
