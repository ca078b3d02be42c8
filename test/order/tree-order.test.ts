import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inProcessUnderBothEngines } from '../support/in-process';
import { randomTree, referenceWalk, seeded } from '../support/reference';
import { has, needs } from '../support/system';
import { MEMORY, numbered, sharedTree, tree, utf8, withTree } from '../support/tree';

const wide = sharedTree(
  numbered(3000, (n) => `d${n % 7}/e${n % 331}/f${n}/file`),
  MEMORY,
);
const HUGE = [
  ...numbered(12_000, (n) => `big/a-long-shared-prefix-${n}`),
  ...numbered(40, (n) => `big/z${n}/x`),
];
// This one is on disk, where the names come in no order. From tmpfs they come as they were made.
const huge = sharedTree(HUGE);

inProcessUnderBothEngines('tree order', ({ run }, command) => {
  const { list, shell } = command;

  test('a directory, then its contents, with siblings by their bytes', () => {
    const last = has('byteNames') ? '\xe9' : utf8('é');
    const top = tree('a/z', 'a-b', 'a.b', 'B', '.hidden', last, 'a0');
    expect(list(top, '-r')).toEqual(['.hidden', 'B', 'a', 'a/z', 'a-b', 'a.b', 'a0', last]);
  });

  test('does not depend on the locale', () => {
    const env = { LC_ALL: 'en_US.UTF-8' };
    expect(list(tree('a', 'B', 'c'), '', { env })).toEqual(['B', 'a', 'c']);
  });

  test.each([false, true])(
    'random trees list as a naive walker does (follow: %s)',
    async (follow) => {
      const check = async (top) => {
        const { paths, loops } = referenceWalk(`${top}/root`, { follow });
        const words = `${top}/root -r0 ${follow ? '-L' : ''}`;
        const warnings = new Set();
        // One of the three is the real command, and all must give the same paths and warnings.
        for (const [workers, search] of [
          [1, run],
          [2, command.run],
          [16, run],
        ]) {
          const { status, lines, stderr } = await search(top, `${words} -j ${workers}`);
          expect({ status, lines }).toEqual({ status: 0, lines: paths });
          expect(stderr.split('\n')).toHaveLength(loops + 1);
          warnings.add(stderr);
        }
        expect(warnings.size).toBe(1);
        expect((await run(top, `${words} --unsorted`)).lines.sort()).toEqual(paths.toSorted());
      };
      await fc.assert(
        fc.asyncProperty(randomTree(), (items) => withTree(items, check)),
        seeded(15),
      );
    },
  );

  test('a tree wider than the read-ahead lists what find does', () => {
    needs('gnu');
    const { top } = wide;
    const judge = shell(top, "find . -mindepth 1 | tr / '\\1' | LC_ALL=C sort | tr '\\1' /").lines;
    for (const workers of [1, 2, 256]) expect(list(top, `. -r -j ${workers}`)).toEqual(judge);
  });

  test('a huge directory with long common prefixes is complete, sorted or in pieces', () => {
    const { top } = huge;
    expect(list(top, 'big -rf')).toEqual(HUGE);
    expect(list(top, 'big -rfU').sort()).toEqual(HUGE);
  });
});
