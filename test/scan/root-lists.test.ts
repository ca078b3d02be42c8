import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { raw, tree } from '../support/tree';

underBothEngines('lists of roots', ({ list, refusal }) => {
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
    const input = Buffer.from('a/b/c', 'utf16le');
    expect(refusal('--roots-from -', { input })).toContain('looks like UTF-16');
  });
});
