import fc from 'fast-check';
import { expect, test } from 'vitest';
import { literalSelector } from '../../src/model/literals';
import { singleEntryBlock } from '../../src/model/packing';
import { holds, textOf } from '../support/reference';

test('a fixed text is found in a name wherever a string search finds it', () => {
  const [text, name] = [textOf([...'abA'], 4).filter(Boolean), textOf([...'abAB\xe1'], 12)];
  holds(3000, text, name, fc.boolean(), (typed, bytes, caseSensitive) => {
    const [wanted, within] = [typed, bytes].map((s) => (caseSensitive ? s : s.toLowerCase()));
    const finds = (placement) =>
      literalSelector([{ text: typed, placement }], caseSensitive)(
        singleEntryBlock(bytes, 8, 1),
        [0],
      ).length === 1;
    expect(['whole', 'prefix', 'suffix', 'anywhere'].map(finds)).toEqual([
      within === wanted,
      within.startsWith(wanted),
      within.endsWith(wanted),
      within.includes(wanted),
    ]);
  });
});
