import { chmodSync } from 'node:fs';
import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { AWKWARD, tree } from '../support/tree';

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
    const trace = (words) => {
      const { stdout, stderr } = shell(
        tree('photo.jpg'),
        `strace -f -e trace=%file tsfind ${words}`,
      );
      expect(stdout).toContain('photo.jpg');
      return stderr;
    };
    expect(trace('--color always')).not.toMatch(/photo|\bora\.js/);
    expect(trace('')).toMatch(/openat/);
    expect(trace('')).not.toMatch(/chalk|\bora\.js/);
  });
});
