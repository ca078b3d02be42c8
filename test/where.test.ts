import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from './support/command';
import { numbered, raw, tree } from './support/tree';

underBothEngines('exclusions', ({ list, shell }) => {
  const ITEMS = ['.h/1', 'a/out', 'b/TAG', 'out/2'];

  test.each([
    ['-E out', '.h .h/1 a b b/TAG'],
    ['-E out/', '.h .h/1 a a/out b b/TAG'],
    ['-E /out -E .*', 'a a/out b b/TAG'],
    ['-E */out -E OUT -E {b,.h}', 'a out out/2'],
    ['-E OUT -i -f', '.h/1 b/TAG'],
    ['--no-hidden --min-depth 2', 'a/out b/TAG out/2'],
    ['--exclude-containing TAG --exclude-containing 1', 'a a/out out out/2'],
    ['.h b --no-hidden --exclude-containing TAG -E b', '.h/1 b/TAG'],
    ['--prune -n out --or -n 2', 'a/out out'],
    ['--prune --min-depth 0', '.'],
  ])('%s', (words, expected) => {
    expect(list(tree(...ITEMS), `-r ${words}`).join(' ')).toBe(expected);
  });

  test.each(['-E locked', '--exclude-containing TAG', '--prune'])(
    '%s opens nothing that it bars',
    (words) => {
      const top = tree('locked/TAG');
      chmodSync(`${top}/locked`, 0o111);
      expect(
        list(top, `-rf ${words} ${words === '--prune' ? '-t d' : ''}`, { unprivileged: true }),
      ).toEqual(words === '--prune' ? ['locked'] : []);
    },
  );

  test('--one-file-system lists a mount point and stays out of it', () => {
    const top = tree('d/f', 'proc -> /proc/sys/fs');
    expect(list(top, '-rL --one-file-system')).toEqual(['d', 'd/f', 'proc']);
    const script = '/dev -d 2 --one-file-system -p pts -p pts/*';
    expect(shell(top, `set -f; tsfind ${script}`).lines).toEqual(['/dev/pts']);
  });
});

underBothEngines('--unique', ({ run, list }) => {
  test('enters by the first path in tree order, and lists the later ones', () => {
    const top = tree('a/link -> ../z', 'm -> z', 'z/file');
    const expected = ['a', 'a/link', 'a/link/file', 'm', 'z'];
    expect(list(top, '-rL --unique')).toEqual(expected);
    expect(list(top, '-rLU --unique').sort()).toEqual(expected);
    expect(list(top, '-rL --unique --reverse')).toEqual(expected.toReversed());
  });

  test('ends on twelve directories that all link to each other', () => {
    const names = numbered(12, (n) => n);
    const links = names.flatMap((from) =>
      names.filter((to) => to !== from).map((to) => `${from}/${to} -> ../${to}`),
    );
    const top = tree(...names.map((name) => `${name}/file${name}`), ...links);
    const [one, many] = [1, 16].map((workers) => run(top, `-rLf --unique -j ${workers}`));
    expect(one.lines.map((path) => path.slice(-5)).sort()).toEqual(names);
    expect(one.status).toBe(0);
    expect(many).toEqual(one);
  });
});

underBothEngines('lists of roots and the base directory', ({ list, shell, refusal }) => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each([
    ['lines', 'b c\ncafé\n'],
    ['no final newline', 'b c\ncafé'],
    ['NULs', 'b c\0café\0'],
    ['a BOM, CRLF and blank lines', '\ufeffb c\r\n\r\n  \r\ncafé\r\n'],
    ['CR alone', 'b c\rcafé\r'],
    ['UTF-16', utf16('b c\r\ncafé\r\n')],
    ['big-endian UTF-16 with NULs', utf16('b c\0café\0').swap16()],
  ])('a list with %s follows the typed roots', (_, contents) => {
    const top = tree('a/1', 'b c/2', 'caf\xc3\xa9/3', ['list', contents]);
    const expected = ['a/1', 'b c/2', 'caf\xc3\xa9/3'];
    expect(list(top, '--roots-from list a')).toEqual(expected);
    expect(list(top, '--roots-from - a', { input: contents })).toEqual(expected);
  });

  test('a list keeps bytes that are not UTF-8, and an empty one finds nothing', () => {
    const top = tree('\xe9\n/1');
    expect(list(top, '-0 --roots-from -', { input: raw('\xe9\n\0') })).toEqual(['\xe9\n/1']);
    expect(list(top, '--roots-from /dev/null')).toEqual([]);
  });

  test('UTF-16 without its mark is refused, not searched letter by letter', () => {
    const input = Buffer.from('a/b\nc\n', 'utf16le');
    expect(refusal('--roots-from -', { input })).toContain('looks like UTF-16');
  });

  test('-C applies to every path on the line, wherever it stands', () => {
    const top = tree('d/sub/f', ['d/list', 'sub'], '\xe9/g');
    expect(list(top, '--roots-from list --not --newer-file list --or -f -C d')).toEqual(['sub/f']);
    expect(shell(top, "tsfind -C $'\\xe9'").lines).toEqual(['g']);
  });
});
