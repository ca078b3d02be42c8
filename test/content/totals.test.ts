import { linkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs } from '../support/system';
import { memoryTree, numbered, possible, tree } from '../support/tree';

const sized = (path, size) => [path, 'x'.repeat(size)];
const ITEMS = [
  sized('top/a/1.JPG', 300),
  sized('top/a/deep/2.jpg', 200),
  sized('top/b/3.mp4', 2000),
  sized('top/b/.hidden', 7),
  sized('top/notes.ts', 7),
  'top/empty/',
  ...possible('top/link.jpg -> a/1.JPG'),
];

underBothEngines('--summary', ({ list, run, refusal, onTerminal, shell }) => {
  test.each([
    ['ext', ['2000 1 mp4', '500 2 jpg', '7 1 -', '7 1 ts']],
    ['kind', ['2000 1 video', '500 2 image', '7 1 -', '7 1 code']],
    ['dir', ['2007 2 top/b', '500 2 top/a', '7 1 -']],
    ['owner', [`2514 5 ${userInfo().username}`]],
    ['all', ['2514 5 all']],
    ['all -L', ['2514 5 all']],
    ['all -e none', ['0 0 all']],
    ['ext -e none', []],
    ['ext -k image -0', ['500 2 jpg']],
  ])('by %s', (words, rows) => {
    if (words === 'owner') needs('modes');
    const top = tree(...ITEMS);
    linkSync(`${top}/top/a/1.JPG`, `${top}/top/b/hard.png`);
    expect(list(top, `top -r --summary ${words}`)).toEqual(
      rows.map((row) => row.replaceAll(' ', '\t')),
    );
    if (rows.length === 0)
      expect(run(top, `top -r --stats --summary ${words}`).stderr).toContain(' matches=0 ');
  });

  test('counts many hard-linked files once, as du does', () => {
    needs('gnu');
    const top = memoryTree(...numbered(5000, (n) => sized(`a/${n}`, Number(n) % 7)));
    const { lines } = shell(
      top,
      `cp -al a b; tsfind -r --summary all; find -type f -print0 | du -cb --files0-from=- | tail -1`,
    );
    expect(lines[0]).toBe(lines[1].replace('total', '5000\tall'));
  });

  test('a terminal gets readable sizes, bars and a total', () => {
    const top = tree(sized('a.mp4', 3000), sized('b.x\x1b', 500), sized('c.x\x1b', 500));
    expect(onTerminal(top, 'tsfind --summary ext').lines).toEqual([
      '3.0k  1 file   ███████████████       mp4',
      '1.0k  2 files  █████                 x\\x1B',
      '4.0k  3 files  in all',
    ]);
    expect(onTerminal(top, 'LC_ALL=C tsfind --summary ext').lines[1]).toContain(' #####  ');
  });

  test('an unknown key is refused with the known ones', () => {
    expect(refusal('--summary type')).toContain('ext, kind, owner, dir, all');
  });
});
