import { lstatSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  and,
  test as commandTest,
  ext,
  filter,
  filtered,
  inode,
  linkTarget,
  name,
  not,
  OptionError,
  or,
  path,
  readable,
  regex,
  sameFile,
  scan,
  type,
  unowned,
  writable,
} from 'tsfind';
import { expect, test } from 'vitest';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { has, needs } from '../support/system';
import { numbered, possible, tree } from '../support/tree';

const ITEMS = ['IMG1.png', 'a/b/c.jpg', 'a/d.txt', ...possible('link -> a')];
const listable = (paths) => paths.filter((each) => each !== 'link' || has('links'));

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
    expect(below(top, await search.match(chosen).paths())).toEqual(listable(expected));
    expect(below(top, await collect(filtered(search, chosen)))).toEqual(listable(expected));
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

libraryUnderBothEngines('filters on links, access and commands', () => {
  test.each([
    [() => linkTarget('x', ['?']), ['link']],
    [(top) => sameFile(`${top}/a/d.txt`), ['a/d.txt']],
    [(top) => inode(lstatSync(`${top}/a`, { bigint: true }).ino), ['a']],
    [() => and(ext('png'), readable(), writable(), not(unowned())), ['IMG1.png']],
    [() => commandTest('test', ['-L', '{}']), ['link']],
  ])('%s', async (make, expected) => {
    if (expected.includes('link')) needs('links', 'unix');
    const top = tree(...ITEMS);
    const search = scan(top).recursive();
    expect(below(top, await search.match(make(top)).paths())).toEqual(expected);
    expect(below(top, await collect(filtered(search, make(top))))).toEqual(expected);
  });

  test('a command runs in the base directory, and its death is an error', async () => {
    needs('unix');
    const search = scan().baseDirectory(tree('a', 'b'));
    const items = await collect(
      search.match(commandTest('sh', '-c', 'test -e $0 && [ $0 = a ] || kill $$')).items(),
    );
    expect(items).toMatchObject([{ path: 'a' }, { path: 'b', operation: 'run', code: 'SIGTERM' }]);
  });
});
