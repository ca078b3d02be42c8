import { chmodSync, existsSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROJECT, underBothEngines } from '../support/command';
import { inNode } from '../support/programs';
import { referenceWalk } from '../support/reference';
import { has, needs } from '../support/system';
import { memoryTree, numbered, possible, tree } from '../support/tree';

const left = (top) => referenceWalk(top).paths.map((path) => path.slice(top.length + 1));

underBothEngines('--delete', ({ list, run, shell, refusal }) => {
  test('removes contents before their directory, wherever it stands on the line', () => {
    const top = tree('keep', 'old/a', 'old/sub/b');
    expect(list(top, '--delete --dry-run -r -p old/**')).toEqual([
      'old/a',
      'old/sub/b',
      'old/sub',
      'old',
    ]);
    expect(left(top)).toHaveLength(5);
    expect(run(top, '--delete --stats -r -p old/**')).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining(' matches=4 removed=4 errors=0 '),
    });
    expect(left(top)).toEqual(['keep']);
  });

  test('a directory that still holds something stays, with an error', () => {
    const top = tree('a/.hidden', 'a/b', 'c');
    expect(run(top, '-r -n * --no-hidden --no-messages --delete')).toMatchObject({
      status: 1,
      stderr:
        'tsfind: cannot remove a: directory not empty (--whole takes a directory with its contents)\n',
    });
    expect(left(top)).toEqual(['a', 'a/.hidden']);
  });

  test('failures are named in order, and the rest goes on', () => {
    const top = tree('a/1', 'a/2', 'b/3', 'c/4');
    for (const name of 'ac') chmodSync(`${top}/${name}`, 0o555);
    expect(run(top, '-rf --delete', { unprivileged: true })).toMatchObject({
      status: 1,
      stderr: ['a/1', 'a/2', 'c/4']
        .map((path) => `tsfind: cannot remove ${path}: permission denied\n`)
        .join(''),
    });
    expect(left(top)).not.toContain('b/3');
  });

  test.each([
    ['d --min-depth 0 -n *', 'd link out out/x'],
    ['d/ d/sub -r -n *', 'd d/sub link out out/x'],
    ['d/sub d -r --empty', 'd d/sub link out out/x'],
    ['d --min-depth 0 --empty', 'd link out out/x'],
    ['. link -r --not -n out --no-messages', 'link out'],
    ['link/ -f', 'd d/a d/sub d/sub/b link out'],
    ['d/a out/x -f', 'd d/sub d/sub/b link out'],
  ])('a directory root stays, and any other is removed: %s', (words, paths) => {
    if (words.includes('link')) needs('links');
    const top = tree(...possible('d/a', 'd/sub/b', 'out/x', 'link -> out'));
    list(top, `${words} --delete`);
    expect(left(top).join(' ')).toBe(has('links') ? paths : paths.replace(' link', ''));
  });

  test('a link below a root is removed, and not followed', () => {
    const top = tree('d/link -> ../out', 'out/x');
    list(top, 'd -r -n * --delete');
    expect(left(top)).toEqual(['d', 'out', 'out/x']);
  });

  test('--limit takes the first of the listing', () => {
    const top = tree('a/', 'b/', 'c/');
    list(top, '-r --dirs-only --limit 2 --delete');
    expect(left(top)).toEqual(['c']);
  });

  test('a directory is judged by its time before anything in it was removed', () => {
    const top = tree('old/sub/', 'new/');
    for (const path of ['old/sub', 'old']) utimesSync(`${top}/${path}`, 1000, 1000);
    list(top, '-r --empty --older 1y --delete');
    expect(left(top)).toEqual(['new']);
  });

  test('an emptied directory stays if a command would have to decide', () => {
    const top = tree('a/.keep');
    const words = '-r --empty --not --test test -e {}/.keep ; --delete';
    expect(list(top, `${words} --dry-run`)).toEqual(['a/.keep']);
    list(top, words);
    expect(left(top)).toEqual(['a']);
  });

  test('--dry-run does not take a directory for emptied by one that must stay', () => {
    const top = tree(['p/x.o/keep', 'text']);
    expect(list(top, '-r -e o --or --empty --delete --dry-run')).toEqual(['p/x.o']);
  });

  test.each([
    ['t/a/..', 't'],
    ['t/here', 't t/here'],
    ['t/a t/a/link/c', 't t/a t/b t/b/c t/here t/m'],
    ['t/a t/a/link/c/f', 't t/a t/b t/b/c t/here t/m'],
  ])('what lies on the way to the root of %s hides nothing', (roots, paths) => {
    const many = roots.includes(' ') ? ['t/m/'] : numbered(600, (n) => `t/m/${n}/f`);
    const top = memoryTree('t/a/link -> ../b', 't/b/c/f', 't/here -> .', ...many);
    list(top, `${roots} -r -j1 -n * --delete`);
    expect(left(top).join(' ')).toBe(paths);
  });

  test.each(['actions', 'filters'])(
    'the recipe for empty directories in %s.md spares .git',
    (page) => {
      const top = tree('empty/nested/');
      const script = `git init -q; git -c user.name=n -c user.email=e commit -q --allow-empty -m m; git gc -q
      eval "$(grep '^tsfind .*--empty --dirs-only' '${PROJECT}docs/${page}.md')" && ls -A && git log --format=%s`;
      expect(shell(top, script)).toMatchObject({ status: 0, lines: ['.git', 'm'] });
    },
  );

  test('--why removes nothing', () => {
    const top = tree('a');
    expect(list(top, '-f --delete --why a')).toEqual(['a: listed']);
    expect(left(top)).toEqual(['a']);
  });

  test('the removal of an ignore file does not make others match', () => {
    const top = tree(['.ignore', 'secret'], 'sub/secret');
    expect(shell(top, 'git init -q; tsfind .ignore sub -fG --delete; ls -A . sub').lines).toEqual([
      '.:',
      '.git',
      'sub',
      '',
      'sub:',
      'secret',
    ]);
  });

  test.each([
    ['a link', 'd/sub', "fs.symlinkSync('../out', 'd/sub')"],
    [
      'a link further up',
      'd',
      "fs.mkdirSync('up'); fs.symlinkSync('../out', 'up/sub'); fs.symlinkSync('up', 'd')",
    ],
    ['nothing', 'd/sub', ''],
    ['another directory', 'd/sub', "fs.mkdirSync('d/sub'); fs.writeFileSync('d/sub/file', '')"],
  ])('a directory swapped for %s leads nowhere', (_, swapped, replace) => {
    if (replace.includes('symlink')) needs('links');
    // Elsewhere an inode number is no proof of a directory's identity. See docs/actions.md.
    if (replace.includes('writeFile')) needs('linux');
    const top = memoryTree('d/sub/file', 'out/file');
    // The command runs after the scan has seen the file, and before it is removed.
    const swap = ['--test', ...inNode(`fs.renameSync('${swapped}', 'moved'); ${replace}`), ';'];
    expect(run(top, ['d', '-rf', ...swap, '--delete'])).toMatchObject({
      status: 1,
      stderr:
        'tsfind: cannot remove d/sub/file: it, or a directory that leads to it, has been moved or replaced\n',
    });
    const files = [`moved${'d/sub/file'.slice(swapped.length)}`, 'out/file'];
    if (replace) files.push('d/sub/file');
    expect(files.filter((path) => !existsSync(`${top}/${path}`))).toEqual([]);
  });

  test('an entry that has gone meanwhile is no failure', () => {
    expect(run(tree('a'), '--stats --test rm ; --delete')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('removed=0 errors=0'),
    });
  });

  test('--strict removes nothing after a read error', () => {
    const top = tree('a', 'b/', 'c');
    chmodSync(`${top}/b`, 0);
    expect(run(top, '-rf --strict --delete', { unprivileged: true }).status).toBe(1);
    expect(left(top)).toEqual(['b', 'c']);
  });

  test.each([
    ['', "--delete needs a filter; to remove everything, add -n '*'"],
    ['-r -E x -d 2', '--delete needs a filter'],
    ['-f --or', 'there must be a filter on each side'],
    ['-m a -a -m b', "for find's -a, use --and"],
    ['-f -L', 'cannot be used with --follow-symlinks'],
    ['-f --prune', 'cannot be used with --prune'],
    ['-f --sort size', 'cannot be used with --sort size'],
    ['-f --reverse', 'cannot be used with --reverse'],
    ['-f --children-first', 'cannot be used with --children-first'],
    ['-f -U', 'cannot be used with --unsorted'],
    ['-f --count', 'cannot be used with'],
  ])('refuses "%s"', (words, message) => {
    expect(refusal(`no-such-root --delete ${words}`)).toContain(message);
  });
});
