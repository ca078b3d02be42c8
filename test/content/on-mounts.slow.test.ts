import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { mountAt, oddTree } from '../support/mounts';
import { openScreen } from '../support/screen';
import { numbered, tree } from '../support/tree';

underBothEngines('copies on mounts', ({ engine, list, run }) => {
  test('a bind mount shows the same files', (context) => {
    const top = tree(['a/file', 'text'], 'b/');
    mountAt(context, `${top}/b`, `mount --bind '${top}/a' "$0"`);
    expect(list(top, '-r --duplicates')).toEqual([]);
    expect(list(top, '-r --summary all')).toEqual(['4\t1\tall']);
  });

  test('a file that is seen through two mounts is not removed as its own copy', (context) => {
    const top = oddTree(context, '', ['file', 'text']);
    expect(run(top, 'odd real --extra-copies --delete')).toMatchObject({
      status: 1,
      stderr: 'tsfind: not removing real/file: it may be odd/file itself, on another mount\n',
    });
    expect(list(top, 'real')).toEqual(['real/file']);
  });

  test('files that share an inode number are still told apart', (context) => {
    const top = oddTree(context, 'one-inode', ['a', 'a'], ['b', 'bb']);
    expect(list(top, 'odd --summary all')).toEqual(['3\t2\tall']);
  });

  test('a long search shows a bar, which leaves no trace', async (context) => {
    const top = oddTree(context, 'latency=100', ...numbered(3, (n) => [n, 'x'.repeat(2e6)]));
    const screen = await openScreen(engine, top);
    screen.enter('tsfind odd -j1 --extra-copies --count; echo end');
    await screen.shows(/\n\S \[█+\S? +\] \S+ read, \S+ to go, \d+ s left$/);
    await screen.shows(/echo end\n2\ntsfind: 2 extra copies take 4.0 MB\nend\n\$$/);
  });
});
