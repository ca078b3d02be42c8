import { lstatSync, rmSync } from 'node:fs';
import { openDir, readDir, readNames } from 'tsfind';
import { expect, test } from 'vitest';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { numbered, tree } from '../support/tree';

libraryUnderBothEngines('one directory', ({ program }) => {
  test('is read whole and sorted', async () => {
    const top = tree('b', 'a/inner', 'empty/');
    expect(below(top, await readDir(top))).toEqual(['a', 'b', 'empty']);
    expect(await readNames(top)).toEqual(['a', 'b', 'empty']);
    expect(await readNames(`${top}/empty`)).toEqual([]);
    await expect(readDir(`${top}/b`)).rejects.toMatchObject({ code: 'ENOTDIR' });
    await expect(readDir(`${top}/none`)).rejects.toMatchObject({ code: 'ENOENT' });
  });

  test('is read in pieces, to an end that stays the end', async () => {
    const names = numbered(9000, (n) => n);
    const handle = openDir(tree(...names), { batchSize: 4000 });
    const pieces = [await handle.read(), await handle.read(), await handle.read()];
    expect(pieces.map((piece) => piece.length)).toEqual([4000, 4000, 1000]);
    expect(
      pieces
        .flat()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(names);
    expect([await handle.read(), await handle.read()]).toEqual([null, null]);
  });

  test('comes with stats on request', async () => {
    const top = tree(['file', 'abc']);
    const expected = lstatSync(`${top}/file`);
    const [entry] = await collect(openDir(top, { withStats: true }));
    rmSync(entry.path);
    // Newer versions of Node make the dates on first use, so a copy lacks them.
    const stats = entry.statSync();
    expect({ ...stats, mtime: stats.mtime }).toMatchObject({ ...expected, mtime: expected.mtime });
    expect(entry.statSync().isFile()).toBe(true);
  });

  test('gives its entries before its error', () => {
    const { lines } = program(tree('half/a', 'half/b'), 'unsearchable', { unprivileged: true });
    expect(lines).toEqual(['2 entries', 'EACCES']);
  });
});
