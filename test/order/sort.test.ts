import { chmodSync, lstatSync, lutimesSync, truncateSync } from 'node:fs';
import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { randomTree, referenceWalk, seeded } from '../support/reference';
import { memoryTree, numbered, possible, raw, tree, withTree } from '../support/tree';

const KEYS = {
  path: () => 0,
  name: (path) => posix.basename(path),
  depth: (path) => path.split('/').length,
  size: (path) => (lstatSync(raw(path)).isFile() ? lstatSync(raw(path)).size : 0),
  time: (path) => lstatSync(raw(path)).mtimeMs,
};

function sortedBy(key, paths) {
  const keys = new Map(paths.map((path) => [path, KEYS[key](path)]));
  return paths.toSorted((a, b) =>
    keys.get(a) < keys.get(b) ? -1 : Number(keys.get(a) > keys.get(b)),
  );
}

inProcessUnderBothEngines('orders of random trees', ({ list }) => {
  test('each agrees with a plain sort, reversed and limited too', async () => {
    const check = async (top) => {
      const { paths } = referenceWalk(`${top}/root`);
      for (const [number, path] of paths.entries()) {
        if (lstatSync(raw(path)).isFile()) truncateSync(raw(path), (number * 7) % 4);
        lutimesSync(raw(path), 0, ((number * 5) % 7) / 2);
      }
      for (const key of Object.keys(KEYS)) {
        const words = `${top}/root -r0 --sort ${key}`;
        const expected = sortedBy(key, paths);
        expect(await list(top, words)).toEqual(expected);
        expect(await list(top, `${words} --reverse`)).toEqual(expected.toReversed());
        expect(await list(top, `${words} --limit 7`)).toEqual(expected.slice(0, 7));
      }
    };
    await fc.assert(
      fc.asyncProperty(randomTree(), (items) => withTree(items, check)),
      seeded(4),
    );
  });
});

underBothEngines('orders', ({ findsNothing, list, run }) => {
  test.each(Object.keys(KEYS))('the command prints the order by %s', (key) => {
    const top = tree(['a/z', 'x'], ['b', 'xxx'], ['c/d/a', 'xx']);
    lutimesSync(`${top}/b`, 0, 1);
    for (const name of ['a', 'a/z', 'c', 'c/d', 'c/d/a'])
      lutimesSync(`${top}/${name}`, 0, 9 - name.length);
    expect(list(top, `${top} -r --sort ${key}`)).toEqual(sortedBy(key, referenceWalk(top).paths));
  });

  test('a limit on a global sort keeps the right ones among thousands', () => {
    const top = memoryTree(
      ...numbered(3000, (n) => [`${n % 13}/${n}`, 'x'.repeat((n * 37) % 101)]),
    );
    const { paths } = referenceWalk(top);
    for (const key of ['size', 'name', 'depth']) {
      const expected = sortedBy(key, paths);
      expect(list(top, `${top} -r --sort ${key} --limit 40`)).toEqual(expected.slice(0, 40));
      expect(list(top, `${top} -r --sort ${key} --limit 40 --reverse`)).toEqual(
        expected.slice(-40).reverse(),
      );
    }
  });

  test('natural order counts as people do', () => {
    const names = possible(
      'a',
      'a/9',
      'a/10',
      'B',
      'img.png',
      'IMG2',
      'img02',
      'img2',
      'IMG10',
      `img${'9'.repeat(30)}`,
      'imgx',
    );
    const top = tree(...names.slice(1));
    expect(list(top, '-r --sort natural')).toEqual(names);
    expect(list(top, '-r --sort natural --reverse')).toEqual(names.toReversed());
  });

  test.each([
    ['-r', 'a/b/c a/b a/d a e'],
    ['a e -r --min-depth 0', 'a/b/c a/b a/d a e'],
    ['-r -t d', 'a/b a'],
  ])('children come first with %s', (words, expected) => {
    const top = tree('a/b/c', 'a/d', 'e');
    expect(list(top, `${words} --children-first`).join(' ')).toBe(expected);
    expect(list(top, `${words} --children-first --reverse`).reverse().join(' ')).toBe(expected);
  });

  test.each([
    ['--limit 2', 0, ['a', 'locked']],
    ['--limit 3', 1, ['a', 'locked', 'z']],
    ['--limit 0', 0, []],
    ['--limit 1 --reverse', 0, ['z']],
    ['--limit 2 --sort depth', 0, ['a', 'locked']],
    ['--limit 1 --sort name', 1, ['a']],
  ])('%s reports an error only if it comes before the stop', (words, status, lines) => {
    const top = tree('a', 'locked/', 'z');
    chmodSync(`${top}/locked`, 0);
    expect(run(top, `-r ${words}`, { unprivileged: true })).toMatchObject({ status, lines });
    if (lines.length === 0) findsNothing(top, `-r ${words}`, { unprivileged: true });
  });
});
