import { lstatSync, rmSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { ext, IncompleteScanError, OptionError, ScanError, scan } from 'tsfind';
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

libraryUnderBothEngines('an entry', () => {
  test('describes itself after the scan has ended', async () => {
    const top = tree('d/caf\xe9', 'l -> d');
    const [directory, file, link] = await scan().in(top).recursive().toArray();
    expect({ ...file }).toEqual({
      path: `${top}/d/caf\ufffd`,
      name: 'caf\ufffd',
      depth: 2,
      type: 'file',
    });
    expect(file.bytes).toEqual(raw(`${top}/d/caf\xe9`));
    expect([directory.isDirectory(), file.isFile(), link.isSymbolicLink()]).toEqual([
      true,
      true,
      true,
    ]);
    expect([directory.isFile(), file.isFIFO(), link.isDirectory()]).toEqual([false, false, false]);
  });

  test('fetches its stats when asked, once', async () => {
    const top = tree(['kept', 'abc'], 'lost');
    const [kept, lost] = await scan().in(top).toArray();
    const stats = await kept.stat();
    for (const { bytes } of [kept, lost]) rmSync(bytes);
    expect(stats.size).toBe(3);
    expect(kept.statSync()).toBe(stats);
    await expect(lost.stat()).rejects.toMatchObject({ code: 'ENOENT', operation: 'stat' });
  });

  test('stands for a link, or for its target if that was followed', async () => {
    const link = `${tree(['file', 'abc'], 'sub/link -> ../file')}/sub/link`;
    expect((await scan().in(link).first()).statSync().ino).toBe(lstatSync(link).ino);
    expect((await scan().in(link).followSymlinks().first()).statSync().ino).toBe(
      statSync(link).ino,
    );
  });

  test('resolves a chain of links', async () => {
    const top = tree('a -> b', 'b -> c', 'c/', 'gone -> nowhere');
    const entries = await scan().in(top).toArray();
    expect(await entries[0].target()).toMatchObject({ path: `${top}/c`, name: 'c', type: 'dir' });
    await expect(entries[3].target()).rejects.toBeInstanceOf(ScanError);
  });
});

libraryUnderBothEngines('errors', () => {
  const troubled = () => {
    const top = tree('a/b/up -> ..', 'z/last');
    const roots = ['missing', 'a', 'z'].map((name) => `${top}/${name}`);
    return [top, scan().in(roots).recursive().followSymlinks()];
  };

  test('stand in their place among the items, whatever the filter', async () => {
    const [top, search] = troubled();
    const items = await collect(search.files().items());
    expect(below(top, items)).toEqual(['ENOENT missing', 'ELOOP a/b/up', 'z/last']);
    expect(items[0]).toMatchObject({ operation: 'stat', depth: 0 });
    expect(items[1]).toMatchObject({ operation: 'loop', depth: 2, ancestor: `${top}/a` });
  });

  test('are thrown together at the end, with what was found', async () => {
    const [top, search] = troubled();
    const error = await search.paths().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(IncompleteScanError);
    expect(below(top, error.errors)).toEqual(['ENOENT missing', 'ELOOP a/b/up']);
    expect(below(top, error.partial)).toEqual(['a/b', 'a/b/up', 'z/last']);
    expect(() => [...search]).toThrow(IncompleteScanError);
  });

  test('are not silenced by an early stop', async () => {
    const [, search] = troubled();
    await expect(search.first()).rejects.toBeInstanceOf(IncompleteScanError);
    const leaveEarly = async () => {
      for await (const _ of search) break;
    };
    await expect(leaveEarly()).rejects.toBeInstanceOf(IncompleteScanError);
  });

  test('go to a handler, which may skip or halt', async () => {
    const [, search] = troubled();
    expect(await search.onError(async () => 'skip').count()).toBe(3);
    const haltOnLoop = search.onError(({ code }) => (code === 'ELOOP' ? 'halt' : 'skip'));
    await expect(haltOnLoop.count()).rejects.toMatchObject({ code: 'ELOOP' });
  });
});
