import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { randomTree, referenceWalk, seeded } from '../support/reference';
import { numbered, tree, withTree } from '../support/tree';

underBothEngines('tree order', ({ run, list, shell }) => {
  test('a directory, then its contents, with siblings by their bytes', () => {
    const top = tree('a/z', 'a-b', 'a.b', 'B', '.hidden', '\xe9', 'a0');
    expect(list(top, '-r')).toEqual(['.hidden', 'B', 'a', 'a/z', 'a-b', 'a.b', 'a0', '\xe9']);
  });

  test('does not depend on the locale', () => {
    const env = { LC_ALL: 'en_US.UTF-8' };
    expect(list(tree('a', 'B', 'c'), '', { env })).toEqual(['B', 'a', 'c']);
  });

  test.each([false, true])(
    'random trees list as a naive walker does (follow: %s)',
    async (follow) => {
      const check = (top) => {
        const { paths, loops } = referenceWalk(`${top}/root`, { follow });
        const words = `${top}/root -r0 ${follow ? '-L' : ''}`;
        const warnings = new Set();
        for (const workers of [1, 2, 16]) {
          const { status, lines, stderr } = run(top, `${words} -j ${workers}`);
          expect({ status, lines }).toEqual({ status: 0, lines: paths });
          expect(stderr.split('\n')).toHaveLength(loops + 1);
          warnings.add(stderr);
        }
        expect(warnings.size).toBe(1);
        expect(run(top, `${words} --unsorted`).lines.sort()).toEqual(paths.toSorted());
      };
      await fc.assert(
        fc.asyncProperty(randomTree(), (items) => withTree(items, check)),
        seeded(15),
      );
    },
  );

  test('a tree wider than the read-ahead lists what find does', () => {
    const top = tree(...numbered(3000, (n) => `d${n % 7}/e${n % 331}/f${n}/file`));
    const judge = shell(top, "find . -mindepth 1 | tr / '\\1' | LC_ALL=C sort | tr '\\1' /").lines;
    for (const workers of [1, 2, 256]) expect(list(top, `. -r -j ${workers}`)).toEqual(judge);
  });

  test('a huge directory with long common prefixes is complete, sorted or in pieces', () => {
    const files = numbered(12_000, (n) => `big/a-long-shared-prefix-${n}`);
    const inner = numbered(40, (n) => `big/z${n}/x`);
    const top = tree(...files, ...inner);
    expect(list(top, 'big -rf')).toEqual([...files, ...inner]);
    expect(list(top, 'big -rfU').sort()).toEqual([...files, ...inner]);
  });
});
