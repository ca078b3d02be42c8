// --keep, and the other rules that choose which copy stays.
import { linkSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROJECT, underBothEngines } from '../support/command';
import { openScreen } from '../support/screen';
import { asPrinted, has, needs } from '../support/system';
import { filesIn, memoryTree, numbered, populate, possible, tree } from '../support/tree';

const copies = (...paths) => tree(...paths.map((path) => [path, 'photo']));
const library = () => copies('Downloads/f.jpg', 'photos/A/f.jpg', 'photos/B/f.jpg');

underBothEngines('--keep', ({ findsNothing, run, list, shell, refusal }) => {
  test("the README's line leaves the photos alone", () => {
    const top = library();
    const readme = 'grep -m1 -o "^tsfind .*--move-to ~/removed" "$PROJECT/README.md"';
    const env = { HOME: top, PROJECT };
    expect(shell(top, `eval "$(${readme})"`, { env })).toMatchObject({ status: 0, stderr: '' });
    expect(filesIn(top)).toEqual([
      'photos/A/f.jpg',
      'photos/B/f.jpg',
      `removed${top}/Downloads/f.jpg`,
    ]);
  });

  test.each([
    ['--keep photos', 'Downloads/f.jpg'],
    ['--keep ./photos/A/.. --reverse', 'Downloads/f.jpg'],
    ['Downloads photos/B --keep photos', 'Downloads/f.jpg'],
    ['photos/B/f.jpg --keep photos', ''],
    ['--keep photos/B', 'Downloads/f.jpg photos/A/f.jpg'],
    ['--keep photos/B --keep Downloads', 'photos/A/f.jpg'],
    ['photos --keep Downloads', 'photos/A/f.jpg photos/B/f.jpg'],
  ])('nothing below it is extra: %s', (words, extra) => {
    expect(list(library(), `-r --extra-copies ${words}`).join(' ')).toBe(extra);
    if (extra === '') findsNothing(library(), `-r --extra-copies ${words}`);
  });

  test('its files come first in their groups', () => {
    const top = library();
    const group = ['photos/A/f.jpg', 'photos/B/f.jpg', 'Downloads/f.jpg'];
    expect(list(top, 'Downloads -r --duplicates --keep photos')).toEqual(group);
    expect(list(top, '-r --duplicates --keep photos')).toEqual(group);
    expect(list(top, 'photos/A photos/B --duplicates --keep photos')).toEqual(group.slice(0, 2));
  });

  test('a hard link to a kept file is that file', () => {
    const top = tree(['photos/a', 'photo'], 'Downloads/');
    linkSync(`${top}/photos/a`, `${top}/Downloads/a`);
    expect(list(top, '-r --extra-copies --keep photos')).toEqual([]);
    populate(top, [['Downloads/b', 'photo']]);
    expect(list(top, '-r --extra-copies --keep photos')).toEqual(['Downloads/b']);
  });

  test.each(['--delete', '--move-to ../out', '-X rm -rf'])(
    'it protects from %s, as do the directories and links that lead to it',
    (action) => {
      const top = `${tree('t/a/b/photos/empty/', 't/a/b/photos/f', 't/a/other', ...possible('t/link -> a/b'), 't/z/y')}/t`;
      const kept = has('links') ? 'link/photos' : 'a/b/photos';
      list(top, ['-r', '-n', '*', '--keep', kept, ...action.split(' ')]);
      expect(list(top, '-r')).toEqual([
        'a',
        'a/b',
        'a/b/photos',
        'a/b/photos/empty',
        'a/b/photos/f',
        ...(has('links') ? ['link'] : []),
      ]);
    },
  );

  test.each([
    'photos/A other',
    'photos/A/f other',
    'deep/ other',
    '-L other',
    '-C photos/A . ../../other --no-messages',
  ])('it is known by whatever path: %s', (words) => {
    if (/deep|-L/.test(words)) needs('links');
    const top = tree(
      'photos/A/f',
      'other/g',
      ...possible('deep -> photos/A', 'other/dir -> ../photos/A', 'other/file -> ../photos/A/f'),
    );
    expect(list(top, `${words} -rf --keep ${top}/photos --format {/}`)).toEqual(['g']);
  });

  test.each(['photos/2020', 'photos/2020/a'])(
    'it protects the root %s, though a link leads that elsewhere',
    (root) => {
      const top = tree('big/a', 'other/b', 'photos/2020 -> ../big');
      list(top, `${root} other -f --keep photos --delete`);
      expect(list(top, 'big other')).toEqual(['big/a']);
    },
  );

  test('a folder with the same name in another letter case is another folder', () => {
    needs('linux');
    expect(list(tree('photos/a', 'Photos/b', 'x/photos/c'), '-rf --keep photos')).toEqual([
      'Photos/b',
      'x/photos/c',
    ]);
  });

  test.each([
    ['--keep missing', '--keep missing: no such file or directory'],
    ['--keep README.md', '--keep README.md: not a directory'],
    ['--keep=', "--keep '': expected a directory"],
    ['--keep -r', '--keep would take -r as its value'],
  ])('%s is a usage error', (words, message) => {
    expect(refusal(`no-such-root -f ${words} --delete`)).toContain(message);
  });

  test.each([
    ['--extra-copies --why photos/B/f.jpg', 'not listed: photos is protected by --keep'],
    ['Downloads --extra-copies --why photos/B/f.jpg', 'not listed: it is protected by --keep'],
    ['Downloads --duplicates --why photos/B/f.jpg', 'listed'],
    ['Downloads --extra-copies --why Downloads/f.jpg', 'listed'],
    ['--min-depth 0 --why .', 'not listed: it leads to the folder of --keep'],
  ])('%s', (words, answer) => {
    expect(
      run(library(), `-r --keep photos ${asPrinted(words)}`).stdout.replace(/^.*?: /, ''),
    ).toBe(`${answer}\n`);
  });
});

underBothEngines('the copy that stays', ({ engine, run, list, shell }) => {
  test.each([
    'a (1).jpg',
    'a(2).jpg',
    'a copy.jpg',
    'a copy 2.jpg',
    'a - Copy.jpg',
    'a - Copy (2).jpg',
    'a (another copy).jpg',
    'Copy of a.jpg',
    'Copy of a (1) (1).jpg',
    'a-1.jpg',
  ])('%s yields to a.jpg', (name) => {
    expect(list(copies(name, 'a.jpg'), '--extra-copies')).toEqual([name]);
  });

  test.each([
    ['', ['a (1) (1).tar.gz', 'a (1).tar.gz', 'a.tar.gz'], 'a.tar.gz'],
    ['', ['a (1)', 'a (2)', 'b'], 'a (1)'],
    ['-r', ['a (1)', 'sub/a'], 'a (1)'],
    ['--sort path', ['a (1).jpg', 'a.jpg'], 'a (1).jpg'],
    ['--reverse', ['a', 'a (1)'], 'a'],
  ])('under "%s", of %j it is %s', (words, paths, original) => {
    const originals = list(copies(...paths), `${words} --extra-copies --format {original}`);
    expect(originals).toEqual(paths.slice(1).map(() => original));
  });

  test('under -U, tree order chooses', () => {
    const top = memoryTree(
      ...numbered(200, (n) => [`a/${n}/x/f`, n]),
      ...numbered(200, (n) => [`b/${n}`, n]),
    );
    const expected = numbered(200, (n) => `b/${n}`);
    for (let round = 0; round < 5; round++)
      expect(list(top, 'a b -rU --extra-copies')).toEqual(expected);
  });

  test('a name that an interrupted run has left is no copy, and no original', () => {
    const top = copies('a.tsfind-aside-0123abcd.jpg', 'b.jpg', 'c.jpg');
    expect(run(top, '--extra-copies --delete')).toMatchObject({
      status: 0,
      stderr:
        'tsfind: a.tsfind-aside-0123abcd.jpg: set aside by a run that was cut off; rename it to a.jpg\n',
    });
    expect(filesIn(top)).toEqual(['a.tsfind-aside-0123abcd.jpg', 'b.jpg']);
  });

  test.each(['', '--exec-dir'])('{original} lets a command link every copy: %s', (words) => {
    const top = copies('-a', 'd/b', 'd/c', 'e/f');
    list(top, `-r --extra-copies -j1 ${words} -x ln -f {original} {}`);
    expect(filesIn(top).map((path) => statSync(`${top}/${path}`).nlink)).toEqual([4, 4, 4, 4]);
  });

  test('--json has the bytes of an original whose name is not UTF-8', () => {
    expect(JSON.parse(list(copies('a\xff', 'b'), '--extra-copies --json')[0])).toMatchObject({
      path: 'b',
      originalBytes: 'Yf8=',
    });
  });

  test('--json has the original, and elsewhere {original} is plain text', () => {
    const top = copies('a', 'b');
    expect(JSON.parse(list(top, '--json --extra-copies')[0]).original).toBe('a');
    expect(JSON.parse(list(top, '--json')[1])).not.toHaveProperty('original');
    expect(list(top, '-n b -x echo {original}')).toEqual(['{original} b']);
    expect(list(top, '-n b --format {original}')).toEqual(['{original}']);
  });

  test('a command gets no copy whose original has gone', () => {
    const top = copies('a', 'b', 'c');
    // Under --confirm, each command ends before the next copy is checked.
    const line =
      'tsfind --extra-copies --confirm -x mv -f {} {original}.moved \\; -x rm {original}';
    const { status, stdout } = shell(top, `echo a | script -qec '${line}' /dev/null`);
    expect(stdout).toContain(
      'tsfind: no command for c: a has changed or gone since they were compared',
    );
    expect({ status, files: filesIn(top) }).toEqual({ status: 1, files: ['a.moved', 'c'] });
  });

  test('a terminal sees it beside each copy, and a pipe does not', async () => {
    const top = copies('photos/a.jpg', 'Downloads/a (1).jpg', 'Downloads/b.jpg');
    const screen = await openScreen(engine, top);
    const shows = async (words, ...lines) => {
      screen.enter(`clear; tsfind Downloads --keep photos --extra-copies ${words}`);
      await screen.shows([...lines, '$'].join('\n'));
    };
    const beside = [
      'Downloads/a (1).jpg (photos/a.jpg stays)',
      'Downloads/b.jpg (photos/a.jpg stays)',
    ];
    await shows(
      '--delete --dry-run',
      ...beside,
      'tsfind: dry run: would remove 2 extra copies (10 bytes)',
    );
    await shows(
      '--move-to out --dry-run',
      ...beside,
      'tsfind: dry run: would move 2 extra copies (10 bytes) to out',
    );
    await shows('--delete --dry-run 2>&1 | cat', 'Downloads/a (1).jpg', 'Downloads/b.jpg');
    await shows('--why Downloads/b.jpg', 'Downloads/b.jpg: listed (photos/a.jpg stays)');
    await shows(
      '--dry-run -X rm',
      "rm 'Downloads/a (1).jpg' Downloads/b.jpg # (photos/a.jpg stays)",
      'tsfind: 2 extra copies take 10 bytes',
    );

    screen.enter('clear; tsfind Downloads --keep photos --extra-copies --move-to out --confirm');
    await screen.shows(
      'move Downloads/a (1).jpg (photos/a.jpg stays)? [y]es, [n]o, [a]ll, [q]uit:',
    );
    screen.press('y', 'Enter');
    await screen.shows('move Downloads/b.jpg');
    screen.press('n', 'Enter');
    await screen.shows('tsfind: moved 1 extra copy (5 bytes) to out\n$');
    await shows('--delete', 'tsfind: removed 1 extra copy (5 bytes)');
    expect(filesIn(top)).toEqual(['out/Downloads/a (1).jpg', 'photos/a.jpg']);
  });
});
