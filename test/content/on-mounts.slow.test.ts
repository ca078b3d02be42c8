import { utimesSync, writeFileSync } from 'node:fs';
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

  test.for([
    ['', 'odd/d real/d', 'real/d/file: it may be odd/d/file'],
    ['sftp', 'odd/d real/d', 'real/d/file: it may be odd/d/file'],
    ['sftp', 'real/d odd/d --dry-run', 'odd/d/file: it may be real/d/file'],
    ['sftp follow', 'odd -r', 'odd/link/file: it may be odd/d/file'],
  ])('a file is not removed as its own copy: %s, %s', ([options, words, message], context) => {
    const top = oddTree(context, options, ['d/file', 'text'], 'link -> d');
    utimesSync(`${top}/real/d/file`, 1000.5, 1000.5);
    expect(run(top, `${words} --extra-copies --delete`)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: `tsfind: not removing ${message} itself, by another path\n`,
    });
    expect(list(top, 'real/d')).toEqual(['real/d/file']);
  });

  test('a real copy of a file on a mount is removed', (context) => {
    const top = oddTree(context, 'sftp', ['file', 'text']);
    utimesSync(`${top}/real/file`, 1000, 1000);
    writeFileSync(`${top}/copy`, 'text');
    list(top, 'odd copy --extra-copies --delete');
    expect(list(top, '-f')).toEqual([]);
  });

  test.for([
    ['--duplicates', ['odd/a', 'odd/b']],
    ['--mime text', ['odd/a', 'odd/b']],
  ])('%s counts the files that are only in the cloud in one warning', ([words, lines], context) => {
    const top = oddTree(
      context,
      '',
      ...['a', 'b', 'cloud1', 'cloud2', 'cloud3'].map((name) => [name, 'text']),
    );
    expect(run(top, `odd ${words}`)).toMatchObject({
      status: 0,
      lines,
      stderr: 'tsfind: odd/cloud1: only in the cloud, and not downloaded; so are 2 more\n',
    });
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
