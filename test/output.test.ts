import { chmodSync, lutimesSync, truncateSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from './support/command';
import { randomTree, seeded } from './support/reference';
import { raw, tree, utf8, withTree } from './support/tree';

const AWKWARD = [
  '-rf',
  'a b',
  'back\\slash',
  'caf\xe9/\xff',
  'esc\x1b[31m',
  'it\'s "so"',
  'new\nline',
  'tab\t',
  utf8('\u202e\u009b'),
];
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

underBothEngines('output modes', ({ run, list, shell }) => {
  test('--escape gets every name through plain xargs', () => {
    const top = tree(...AWKWARD);
    expect(shell(top, "tsfind -r --escape | xargs printf '%s\\0'").lines).toEqual(list(top, '-r0'));
  });

  test('--absolute resolves no link, and folds no .. after a name', () => {
    const top = tree('a/b/f', 'link -> a/b');
    expect(list(top, '-a')).toEqual([`${top}/a`, `${top}/link`]);
    expect(list(top, '-a ./link/ link/..')).toEqual([`${top}/link/f`, `${top}/link/../b`]);
    expect(list(`${top}/a/b`, '-a .. --min-depth 0 -d 0')).toEqual([`${top}/a`]);
    expect(list(top, '-a / -n proc')).toEqual(['/proc']);
  });

  test('--long has aligned columns', () => {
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
    ).toEqual(list(top, '-r0'));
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
      expected,
    );
  });

  test.each([
    ['-q -n a', 0, ''],
    ['-q -n a --sort size', 0, ''],
    ['-q -n z', 0, 'locked'],
    ['-q -n none -E locked', 1, ''],
    ['-q -n none', 3, 'locked'],
    ['-q -n z --strict', 3, 'locked'],
    ['-q -n z --strict --reverse', 0, ''],
    ['-n none --no-messages', 1, ''],
    ['-n z --strict', 1, 'locked'],
    ['-c --strict', 1, 'locked'],
  ])('%s prints nothing and exits with %i', (words, status, named) => {
    const top = tree('a', 'locked/', 'z');
    chmodSync(`${top}/locked`, 0);
    const stderr = named && `tsfind: ${named}: permission denied\n`;
    expect(run(top, `-r ${words}`, { unprivileged: true })).toMatchObject({
      status,
      stdout: '',
      stderr,
    });
  });
});

underBothEngines('colours and links', ({ list, shell, onTerminal }) => {
  const shown = (top, words, env) =>
    onTerminal(top, `tsfind ${words}`, { env: { NO_COLOR: '', ...env } }).stdout.replaceAll(
      '\x1b',
      '^',
    );

  test('a terminal gets colours unless told otherwise', () => {
    const top = tree('dir/', 'plain', 'x.JPG');
    expect(shown(top, '')).toBe('^[34m^[1mdir^[22m^[39m\nplain\n^[35mx.JPG^[39m\n');
    for (const env of [{ NO_COLOR: '1' }, { TERM: 'dumb' }])
      expect(shown(top, '', env)).toBe('dir\nplain\nx.JPG\n');
    expect(shown(top, '--color never')).toBe('dir\nplain\nx.JPG\n');
    expect(shown(top, '--color always', { NO_COLOR: '1' })).toContain('^[35m');
  });

  test('LS_COLORS chooses them, and can do nothing else', () => {
    const LS_COLORS = 'di=7:*.gz=31:*.tar.gz=38;5;9:*.C=32:*.c=33:*.x=\x1b]0;title:ex=4';
    const top = tree('d/a.C', 'd/a.c', 'd/a.tar.gz', 'd/a.x');
    chmodSync(`${top}/d/a.x`, 0o755);
    const names = ['^[32ma.C^[0m', '^[33ma.c^[0m', '^[38;5;9ma.tar.gz^[0m', 'a.x'];
    expect(shown(top, 'd', { LS_COLORS })).toBe(
      names.map((name) => `^[7md/^[0m${name}\n`).join(''),
    );
    expect(shown(top, 'd -l', { LS_COLORS })).toContain('^[4ma.x');
  });

  test.each(['', '-l', '--tree', '--json', "--format '{/}'", '--dry-run -x echo', '--escape'])(
    'no name steers a terminal: %s',
    (words) => {
      const stdout = shown(tree(...AWKWARD), `-r --color never ${words}`);
      expect(stdout).toMatch(/esc\\(x1B|x1b|u001b)/);
      expect(stdout).not.toMatch(/[\^\t\u202e\u009b]|new\\?\n/);
    },
  );

  test('a pipe gets the exact names inside forced colours', () => {
    const top = tree('a\n\xe9/');
    const coloured = list(top, '-0 --color always', { env: { LS_COLORS: 'di=7' } })[0];
    expect(coloured.replaceAll('\x1b[7m', '').replaceAll('\x1b[0m', '')).toBe('a\n\xe9');
  });

  test('--hyperlink wraps a path in its URL', () => {
    const top = tree('a b\xe9');
    expect(shown(top, '--hyperlink auto')).toBe(
      `^]8;;file://${hostname()}${top}/a%20b%E9^\\a b\\xE9^]8;;^\\\n`,
    );
    expect(list(top, '--hyperlink auto')).toEqual(['a b\xe9']);
  });

  test('colour costs no stat, and a piped run loads neither chalk nor ora', () => {
    const trace = (words) =>
      shell(tree('photo.jpg'), `strace -f -e trace=%file tsfind ${words}`).stderr;
    expect(trace('--color always')).not.toMatch(/photo|\bora\.js/);
    expect(trace('')).toMatch(/openat/);
    expect(trace('')).not.toMatch(/chalk|\bora\.js/);
  });
});
