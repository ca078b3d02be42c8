import { IncompleteScanError, kind, mime, OptionError, scan } from 'tsfind';
import { expect, test } from 'vitest';
import { below, libraryUnderBothEngines } from '../support/library';
import { asPrinted } from '../support/system';
import { tree } from '../support/tree';

const JPEG = Buffer.from('ffd8ffe000104a46494600', 'hex');
const ITEMS = [
  ['a.jpg', JPEG],
  ['b/copy.dat', JPEG],
  ['c.txt', 'text'],
  ['d.ts', 'code'],
];

libraryUnderBothEngines('contents', () => {
  test('kind works in a blocking scan too, and mime only in an async one', async () => {
    const top = tree(...ITEMS);
    const search = scan(top).recursive();
    expect(below(top, search.match(kind(['image', 'code'])).pathsSync())).toEqual([
      'a.jpg',
      'd.ts',
    ]);
    expect(below(top, await search.match(mime('image')).paths())).toEqual(['a.jpg', 'b/copy.dat']);
    expect(() => search.match(mime('image')).pathsSync()).toThrow(OptionError);
  });

  test('duplicates and extra copies', async () => {
    const search = scan()
      .baseDirectory(tree(...ITEMS))
      .recursive();
    expect(await search.duplicates()).toMatchObject([
      { size: 11, entries: [{ path: 'a.jpg' }, { path: asPrinted('b/copy.dat') }] },
    ]);
    expect(await search.reverse().extraCopies().paths()).toEqual(['a.jpg']);
    await expect(search.extraCopies().duplicates()).rejects.toThrow(OptionError);
  });

  test('keep chooses the copy that stays, and needs a directory', async () => {
    const search = scan()
      .baseDirectory(tree(...ITEMS))
      .recursive();
    expect(await search.keep('b').extraCopies().paths()).toEqual(['a.jpg']);
    expect(await search.keep(['b']).duplicates()).toMatchObject([
      { entries: [{ path: asPrinted('b/copy.dat') }, { path: 'a.jpg' }] },
    ]);
    expect(search.keep('b').pathsSync()).toEqual(['a.jpg', 'c.txt', 'd.ts']);
    await expect(search.keep('missing').paths()).rejects.toThrow(OptionError);
  });

  test('a summary, also of an incomplete scan', async () => {
    const search = scan(tree(...ITEMS)).recursive();
    expect(await search.extraCopies().summary('kind')).toEqual([
      { key: undefined, count: 1, bytes: 11 },
    ]);
    const error = await search
      .in('missing')
      .summary('all')
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(IncompleteScanError);
    expect(error.partial).toEqual([{ key: 'all', count: 4, bytes: 30 }]);
    await expect(search.summary('size')).rejects.toThrow(OptionError);
  });
});
