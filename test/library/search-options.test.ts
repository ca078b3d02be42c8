import { empty, filtered, newer, newerFile, not, scan, size } from 'tsfind';
import { expect, test } from 'vitest';
import { collect, libraryUnderBothEngines } from '../support/library';
import { asPrinted } from '../support/system';
import { tree } from '../support/tree';

libraryUnderBothEngines('search options', () => {
  test('a base directory stands in for the working directory', async () => {
    const top = tree(['d/file', 'abc'], 'd/empty/', 'link -> d/file');
    const search = scan().baseDirectory(top);
    const files = search
      .in('d', 'd/file')
      .match(size(3), not(newerFile('link')), newer(new Date(0)));
    const [file, ...others] = await files.toArray();
    expect([file.path, file.statSync().size, others]).toEqual([asPrinted('d/file'), 3, []]);
    expect(await collect(filtered(search.recursive(), empty()))).toMatchObject([
      { path: asPrinted('d/empty') },
    ]);
    expect(await search.rootsFrom('d\n').sort('name').reverse().limit(1).paths()).toEqual([
      asPrinted('d/file'),
    ]);
  });

  test('wholes have sizes, also for a filter and in a blocking scan', async () => {
    const top = tree(['a/x/f', 'abc'], ['a/g', 'de'], ['b/h', 'f'], ['c', 'ghij']);
    const wholes = scan().baseDirectory(top).whole();
    const sizesOf = (entries) => entries.map((entry) => `${entry.path} ${entry.size}`);
    expect(sizesOf(await wholes.toArray())).toEqual(['a 5', 'b 1', 'c 4']);
    expect(sizesOf([...wholes.match(size('+2')).sort('size')])).toEqual(['c 4', 'a 5']);
    expect(await wholes.directories().summary('all')).toEqual([{ key: 'all', count: 3, bytes: 6 }]);
    const file = await wholes.files().diskUsage().first();
    expect(file.size).toBe(file.statSync().blocks * 512);
    expect(await scan(top).first()).not.toHaveProperty('size');
  });

  test('ignore rules come from git, from a file and from text', () => {
    const search = scan().baseDirectory(
      tree(['.gitignore', 'a'], ['rules', 'b\nrules'], 'a', 'b', 'c', 'd'),
    );
    expect(search.gitignore().ignoreFile('rules').ignoreFile('mine', 'c\n.*').pathsSync()).toEqual([
      'd',
    ]);
    expect(() => search.ignoreFile('missing').pathsSync()).toThrow('missing: no such file');
  });

  test.each(['unsorted', 'childrenFirst', 'reverse'])(
    "prune obeys a caller's test, asked once (%s)",
    async (order) => {
      const asked = [];
      const isB = async ({ name }) => asked.push(name) && name === 'b';
      const search = scan().baseDirectory(tree('a/b/b/', 'a/c')).recursive().match(isB).prune();
      expect(await search[order]().paths()).toEqual([asPrinted('a/b')]);
      expect(asked.sort()).toEqual(['a', 'b', 'c']);
    },
  );
});
