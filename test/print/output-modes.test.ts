import { chmodSync, lutimesSync, truncateSync } from 'node:fs';
import { userInfo } from 'node:os';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { randomTree, seeded } from '../support/reference';
import { needs, slashed } from '../support/system';
import { AWKWARD, raw, tree, utf8, withTree } from '../support/tree';

const TIME = new Date('2024-03-01T14:30:05.678Z');

function dated(...items) {
  const top = tree(...items);
  for (const item of items)
    lutimesSync(
      raw(`${top}/${[item].flat()[0].split(' -> ')[0]}`),
      0,
      TIME.getTime() / 1000 + 0.0004,
    );
  return top;
}

/** What a recursive search of a tree of the awkward names prints. */
const AWKWARD_PATHS = [...AWKWARD, 'caf\xe9'].sort().map((path) => path.replace(/^-/, './-'));

underBothEngines('output modes', ({ run, list, shell }) => {
  test('--count prints only a number', () => {
    expect(list(tree('a/b', 'c'), '-rc')).toEqual(['3']);
    expect(list(tree(), '-c')).toEqual(['0']);
  });

  test('--escape gets every name through plain xargs', () => {
    const top = tree(...AWKWARD);
    expect(shell(top, "tsfind -r --escape | xargs printf '%s\\0'").lines).toEqual(AWKWARD_PATHS);
    expect(list(top, '-r0')).toEqual(AWKWARD_PATHS);
  });

  test('--absolute resolves no link, and folds no .. after a name', () => {
    needs('linux');
    const top = tree('a/b/f', 'link -> a/b');
    expect(list(top, '-a')).toEqual([`${top}/a`, `${top}/link`]);
    expect(list(top, '-a ./link/ link/..')).toEqual([`${top}/link/f`, `${top}/link/../b`]);
    expect(list(`${top}/a/b`, '-a .. --min-depth 0 -d 0')).toEqual([`${top}/a`]);
    expect(list(top, '-a / -n proc')).toEqual(['/proc']);
  });

  test('--long has aligned columns', () => {
    needs('linux');
    const top = dated('big', 'dir/', 'link -> big', ['small', 'abc']);
    truncateSync(`${top}/big`, 999_600);
    lutimesSync(`${top}/big`, 0, TIME);
    for (const [name, mode] of Object.entries({ big: 0o4750, dir: 0o1776, small: 0o644 }))
      chmodSync(`${top}/${name}`, mode);
    const owner = userInfo().username.padEnd(8);
    expect(list(top, '-l', { env: { TZ: 'Asia/Tokyo' } })).toEqual([
      `-rwsr-x---  ${owner}  1.0M  2024-03-01 23:30  big`,
      `drwxrwxrwT  ${owner}     -  2024-03-01 23:30  dir`,
      `lrwxrwxrwx  ${owner}     -  2024-03-01 23:30  link -> big`,
      `-rw-r--r--  ${owner}     3  2024-03-01 23:30  small`,
    ]);
  });

  test('--tree draws what tree(1) does', async () => {
    needs('gnu');
    const name = fc.constantFrom('a', 'b', 'B', '.c', 'd.e');
    const agree = (items) =>
      withTree(items, (top) => {
        const judge = shell(
          top,
          'LC_ALL=C tree -an --noreport --charset ascii root | sed "s/  .recursive.*//"',
        ).stdout;
        expect(run(top, 'root -r --tree --min-depth 0', { env: { LC_ALL: 'C' } }).stdout).toBe(
          judge,
        );
      });
    await fc.assert(fc.asyncProperty(randomTree({ name }), agree), seeded(8));
  });

  test.each(['', '--children-first', '--sort name'])(
    '--tree shows the way to each match %s',
    (order) => {
      const top = tree('a/b/1.c', 'a/x', 'd/2.c', 'e/y', 'z/3.c');
      const drawing = 'a\n└── b\n    └── 1.c\nd/2.c\n.\n└── z\n    └── 3.c\n';
      expect(run(top, `a d/2.c . -r -e c --tree ${order}`).stdout).toBe(utf8(drawing));
    },
  );

  test('--tree draws what came before a strict stop', () => {
    const top = tree('d/a', 'd/locked/');
    chmodSync(`${top}/d/locked`, 0);
    const { lines } = run(top, '-rf --tree --strict', { unprivileged: true, env: { LC_ALL: 'C' } });
    expect(lines).toEqual(['.', '`-- d', '    `-- a']);
  });

  test('--json has these fields', () => {
    const top = dated(['d/f', 'abc'], 'd/\xe9 -> \xff');
    chmodSync(`${top}/d/f`, 0o640);
    const [file, link] = list(top, 'd --json').map((line) => JSON.parse(raw(line).toString()));
    const { uid, gid } = userInfo();
    expect(file).toEqual({
      path: 'd/f',
      name: 'f',
      type: 'file',
      depth: 1,
      size: 3,
      modified: TIME.toISOString(),
      mode: '0640',
      uid,
      gid,
    });
    expect(link).toMatchObject({
      type: 'link',
      path: 'd/\ufffd',
      bytes: 'ZC/p',
      target: '\ufffd',
      targetBytes: '/w==',
    });
  });

  test('--json gives jq every path exactly, line by line', () => {
    const top = tree(...AWKWARD);
    const script = `tsfind -r --json | while read -r line; do jq -r '.bytes // (.path | @base64)' <<<"$line"; done`;
    expect(
      shell(top, script).lines.map((line) => Buffer.from(line, 'base64').toString('latin1')),
    ).toEqual(AWKWARD_PATHS);
  });

  test.each([
    [
      '{}|{/}|{//}|{.}|{/.}|{ext}',
      ['.rc|.rc|.|.rc|.rc|', 'd.d/x.tar.gz|x.tar.gz|d.d|d.d/x.tar|x.tar|gz'],
    ],
    [
      '{size} {type} {depth} {time}',
      [`0 file 1 ${TIME.toISOString()}`, `3 file 2 ${TIME.toISOString()}`],
    ],
    ['{{{/}}}\\t{{}}\\q\\n', ['{.rc}\t{}\\q', '', '{x.tar.gz}\t{}\\q', '']],
  ])('--format %s', (template, expected) => {
    expect(list(dated('.rc', ['d.d/x.tar.gz', 'abc']), ['-rf', '--format', template])).toEqual(
      slashed(expected),
    );
  });
});
