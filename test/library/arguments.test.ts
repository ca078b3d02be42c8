import { expect, test } from 'vitest';
import { contains, ext, name, OptionError, path, scan, type } from '../../dist/index.js';
import { below, libraryUnderBothEngines } from '../support/library';
import { tree } from '../support/tree';

libraryUnderBothEngines('arguments', () => {
  test('scan takes roots', async () => {
    const top = tree('a/1', 'b/2');
    expect(below(top, await scan(`${top}/b`, [`${top}/a`]).paths())).toEqual(['b/2', 'a/1']);
    expect(await scan([]).paths()).toEqual([]);
  });

  test('a list of patterns may be an array', async () => {
    const top = tree('a.c', 'b.h', 'c.o', 'd/mark');
    const found = async (search) => below(top, await search.paths());
    for (const filter of [
      ext(['c'], 'h'),
      name(['a*', 'b*']),
      path(['*.c', '*.h']),
      contains(['a.', 'b.']),
    ]) {
      expect(await found(scan(top).match([filter, type(['file', 'link'])]))).toEqual([
        'a.c',
        'b.h',
      ]);
    }
    expect(await found(scan(top).exclude(['*.o', '*.h']).excludeContaining(['mark']))).toEqual([
      'a.c',
    ]);
    expect(() => name([])).toThrow(OptionError);
  });

  test('an infinite depth and a missing signal set no limit, and a silent handler skips', async () => {
    const top = tree('a/b/c');
    const search = scan(`${top}/missing`, top).maxDepth(Number.POSITIVE_INFINITY).signal(undefined);
    expect(await search.onError(() => {}).count()).toBe(3);
  });
});
