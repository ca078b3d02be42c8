import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRootList } from '../../src/system/user-files';
import { holds } from '../support/reference';
import { utf8 } from '../support/tree';

const { constantFrom: among } = fc;
test('a list of roots reads the same however it was saved', () => {
  const root = fc.string({ unit: 'grapheme', minLength: 1 }).map((text) => `d/${text}`);
  const save = among(
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  );
  holds(300, fc.array(root), among('\n', '\r\n', '\n\n', '\0'), save, (roots, end, encode) => {
    const saved = encode(roots.map((text) => text + end).join(''));
    expect(parseRootList(saved.toString('latin1'))).toEqual(roots.map(utf8));
  });
});
