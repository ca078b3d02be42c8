import { setTimeout as sleep } from 'node:timers/promises';
import {
  and,
  empty,
  ext,
  filter,
  filtered,
  merge,
  name,
  newer,
  newerFile,
  not,
  OptionError,
  or,
  path,
  regex,
  scan,
  size,
  tap,
  type,
} from 'tsfind';
import { expect, test } from 'vitest';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { numbered, tree } from '../support/tree';

const ITEMS = ['IMG1.png', 'a/b/c.jpg', 'a/d.txt', 'link -> a'];

test('a filter has a readable name', () => {
  const isBig = () => true;
  const composed = and(or(ext('jpg'), name('IMG*')), not(type('dir')), isBig);
  expect(composed.name).toBe('((ext(.jpg) or name(IMG*)) and not type(dir) and isBig)');
});

libraryUnderBothEngines('filters', () => {
  test.each([
    [or(ext('.jpg'), name('IMG*')), ['IMG1.png', 'a/b/c.jpg']],
    [path('a/*'), ['a/b', 'a/d.txt']],
    [path('**/*.jpg'), ['a/b/c.jpg']],
    [regex(/^[cd]\./g), ['a/b/c.jpg', 'a/d.txt']],
    [regex(/img/), []],
    [not(or(type('dir'), type('file'))), ['link']],
    [filter('deep', async ({ depth }) => depth > 2), ['a/b/c.jpg']],
    [not(({ depth }) => depth < 3), ['a/b/c.jpg']],
  ])('%s', async (chosen, expected) => {
    const top = tree(...ITEMS);
    const search = scan().in(top).recursive();
    expect(below(top, await search.match(chosen).paths())).toEqual(expected);
    expect(below(top, await collect(filtered(search, chosen)))).toEqual(expected);
  });

  test("a caller's test runs only where it decides", async () => {
    const asked = [];
    const spy = (entry) => asked.push(entry.name) < 0;
    const search = scan()
      .in(tree(...ITEMS))
      .recursive();
    expect(await search.match(or(spy, ext('png')), type('file')).count()).toBe(1);
    expect(asked).toEqual(['c.jpg', 'd.txt']);
  });

  test('async tests overlap and keep the order', async () => {
    const names = numbered(40, (n) => n);
    const top = tree(...names);
    let [running, most] = [0, 0];
    const slow = async (entry) => {
      most = Math.max(most, ++running);
      await sleep(5 - (Number(entry.name) % 5));
      return running-- > 0;
    };
    expect(below(top, await scan().in(top).match(slow).paths())).toEqual(names);
    expect(most).toBe(16);
  });

  test('a test that throws ends the scan, and a blocking scan refuses an async one', async () => {
    const search = scan().in(tree('a', 'b'));
    await expect(search.match(() => Promise.reject(new Error('mine'))).count()).rejects.toThrow(
      'mine',
    );
    expect(() => search.match(async () => true).pathsSync()).toThrow(OptionError);
  });
});

libraryUnderBothEngines('search options', () => {
  test('a base directory stands in for the working directory', async () => {
    const top = tree(['d/file', 'abc'], 'd/empty/', 'link -> d/file');
    const search = scan().baseDirectory(top);
    const files = search
      .in('d', 'd/file')
      .match(size(3), not(newerFile('link')), newer(new Date(0)));
    const [file, ...others] = await files.toArray();
    expect([file.path, file.statSync().size, others]).toEqual(['d/file', 3, []]);
    expect(await collect(filtered(search.recursive(), empty()))).toMatchObject([
      { path: 'd/empty' },
    ]);
    expect(await search.rootsFrom('d\n').sort('name').reverse().limit(1).paths()).toEqual([
      'd/file',
    ]);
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
      expect(await search[order]().paths()).toEqual(['a/b']);
      expect(asked.sort()).toEqual(['a', 'b', 'c']);
    },
  );
});

libraryUnderBothEngines('stages', () => {
  test("compose scans and a caller's source, and pass errors on", async () => {
    const top = tree('a/1.jpg', 'a/2.txt', 'own.jpg', 'dir.jpg/');
    async function* own() {
      yield { path: `${top}/own.jpg` };
      yield { path: `${top}/dir.jpg` };
    }
    const seen = [];
    const sources = merge(scan().in(`${top}/a`), scan().in(`${top}/missing`), own());
    const photos = filtered(
      tap(sources, (item) => seen.push(item)),
      and(ext('jpg'), type('file')),
    );
    expect(below(top, await collect(photos)).sort()).toEqual([
      'ENOENT missing',
      'a/1.jpg',
      'own.jpg',
    ]);
    expect(seen).toHaveLength(5);
  });

  test('a quiet source holds up no other, and all are closed on a break', async () => {
    let closed = false;
    const quiet = {
      [Symbol.asyncIterator]: () => ({
        next: () => new Promise(() => {}),
        return: async () => {
          closed = true;
        },
      }),
    };
    for await (const _ of tap(merge(quiet, scan().in(tree('a'))), () => {})) break;
    expect(closed).toBe(true);
  });
});
