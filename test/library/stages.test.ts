import { and, ext, filtered, merge, scan, tap, type } from 'tsfind';
import { expect, test } from 'vitest';
import { below, collect, libraryUnderBothEngines } from '../support/library';
import { tree } from '../support/tree';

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
