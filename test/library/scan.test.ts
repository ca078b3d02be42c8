import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { ext, OptionError, scan } from 'tsfind';
import { expect, test } from 'vitest';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { raw, tree } from '../support/tree';

const ITEMS = ['a/x.jpg', 'a/y.txt', 'b.jpg', 'c/'];
const ALL = ['a', 'a/x.jpg', 'a/y.txt', 'b.jpg', 'c'];

test.each([
  ['no workers', () => scan().workers(0)],
  ['a fraction', () => scan().maxDepth(1.5)],
  ['depths that cross', () => scan().maxDepth(1).minDepth(2)],
  ['a depth below a flat search', () => scan().minDepth(2).flat()],
  ['files and directories', () => scan().files().directories()],
  ['a root that is no path', () => scan().in(7)],
  ['a NUL in a root', () => scan().in('a\0b')],
  ['a filter that is text', () => scan().match('*.jpg')],
  ['a signal that is none', () => scan().signal({})],
  ['a handler that is none', () => scan().onError('skip')],
  ['an unknown engine', () => scan().engine('turbo')],
  ['no extension', () => ext()],
])('%s is refused at the call', (_, call) => {
  expect(call).toThrow(OptionError);
});

libraryUnderBothEngines('a scan', () => {
  test('is immutable and can run again', async () => {
    const top = tree(...ITEMS);
    const flat = scan().in(top);
    const deep = flat.recursive();
    expect(below(top, await deep.files().match(ext('jpg')).paths())).toEqual(['a/x.jpg', 'b.jpg']);
    expect(below(top, await deep.directories().paths())).toEqual(['a', 'c']);
    expect(below(top, await deep.paths())).toEqual(ALL);
    expect(below(top, await flat.paths())).toEqual(['a', 'b.jpg', 'c']);
  });

  test('gives the same results by every way out', async () => {
    const top = tree(...ITEMS);
    const search = scan().in(top).recursive();
    const ways = [
      await collect(search),
      (await collect(search.batches())).flat(),
      await collect(search.items()),
      await search.toArray(),
      await Readable.from(search).toArray(),
      [...search],
      search.pathsSync(),
      (await search.unsorted().paths()).sort(),
    ];
    for (const results of ways) expect(below(top, results)).toEqual(ALL);
    expect(await search.count()).toBe(5);
    expect((await search.first()).name).toBe('a');
    expect(await search.match(ext('none')).first()).toBeUndefined();
  });

  test('takes roots as text, bytes, URLs and lists', async () => {
    const top = tree('a/1', 'b/2', '\xe9/3');
    const search = scan()
      .in(pathToFileURL(`${top}/b`), [`${top}/a`])
      .in(raw(`${top}/\xe9`));
    expect(below(top, await search.paths())).toEqual(['b/2', 'a/1', '\ufffd/3']);
    expect(await scan().in([]).count()).toBe(0);
  });

  test('answers calls of next that overlap, in order', async () => {
    const top = tree(...ITEMS);
    const iterator = scan().in(top).recursive()[Symbol.asyncIterator]();
    const steps = await Promise.all([...ALL, 'end'].map(() => iterator.next()));
    expect(steps.pop().done).toBe(true);
    expect(
      below(
        top,
        steps.map(({ value }) => value),
      ),
    ).toEqual(ALL);
  });
});
