import { lstatSync, rmSync, statSync } from 'node:fs';
import { ScanError, scan } from 'tsfind';
import { expect, test } from 'vitest';
import { libraryUnderBothEngines } from '../support/library';
import { asPrinted } from '../support/system';
import { raw, tree } from '../support/tree';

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
    expect(await entries[0].target()).toMatchObject({
      path: asPrinted(`${top}/c`),
      name: 'c',
      type: 'dir',
    });
    await expect(entries[3].target()).rejects.toBeInstanceOf(ScanError);
  });
});
