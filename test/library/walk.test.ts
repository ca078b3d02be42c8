import { rmSync } from 'node:fs';
import { IncompleteScanError, OptionError, readNames, walk, walkSync } from 'tsfind';
import { describe, expect, test } from 'vitest';
import { libraryUnderBothEngines } from '../support/library';
import { has, needs } from '../support/system';
import { tree } from '../support/tree';

libraryUnderBothEngines('walk', () => {
  describe.each([walk, walkSync])('%o', (walker) => {
    const trace = async (actions = {}, options = {}) => {
      if (options.followSymlinks) needs('links');
      const up = has('links') ? 'r/b/up -> ..' : 'r/b/up';
      const top = tree('r/a/1', 'r/a/2/x', 'r/a/3', up, 'r/c');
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
