import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { tree, utf8 } from '../support/tree';

inProcessUnderBothEngines('patterns', ({ list }, { findsNothing }) => {
  const ITEMS = ['README', 'src/.x/a.ts', 'src/a.ts', 'src/a+b.TS', 'test/src/a.ts'];

  test.each([
    ['-m +', ['src/a+b.TS']],
    ['-m read', ['README']],
    ['-m Read', []],
    ['-m Read -i', ['README']],
    ['-m read -i -s', []],
    ['-e ts -s -m +', []],
    ['-p src/*.ts', ['src/a+b.TS', 'src/a.ts']],
    ['-p ./src/**/a.ts', ['src/.x/a.ts', 'src/a.ts']],
    ['-p /{src,test}/*/', ['src/.x', 'test/src']],
    ['--regex ^\\S\\.ts$ --not -p src/**', ['test/src/a.ts']],
    ['--regex ^\\p{L}{6}$', ['README']],
    ['--path-regex ^src/[^/]*S$', ['src/a+b.TS']],
    ['-f -m b --or --dirs-only -m x', ['src/.x', 'src/a+b.TS']],
    ['-f --not -m + --not -n a.ts', ['README']],
  ])('%s', async (words, expected) => {
    expect(await list(tree(...ITEMS), `-r ${words}`)).toEqual(expected);
    if (expected.length === 0) findsNothing(tree(...ITEMS), `-r ${words}`);
  });
});

underBothEngines('patterns and odd names', ({ list }) => {
  test.each([
    '-m résumé',
    '-n r?sum?.*',
    '-p rÉsumÉ.pdf -i',
    '--regex ^résumé',
    '-m re\u0301sume\u0301',
  ])('%s finds both spellings of a letter, and prints them as stored', (words) => {
    const names = ['Re\u0301sume\u0301.pdf', 'Résumé.pdf'].map(utf8);
    expect(list(tree(...names, 'other'), words)).toEqual(names);
  });

  test.each(['-m end', '-n a?end', '-p a*d', '--regex ^a.end$', '--path-regex a.e'])(
    '%s sees past a newline and a stray byte',
    (words) => {
      expect(list(tree('a\nend', 'a\xffend', 'b'), `-0 ${words}`)).toEqual(['a\nend', 'a\xffend']);
    },
  );

  test.each(['--name', '--path', '--exclude'])('%s does not backtrack on a long name', (flag) => {
    const [long, matching] = ['a'.repeat(255), `${'a'.repeat(10)}b`];
    expect(list(tree(long, matching), `${flag} *a*a*a*a*a*a*a*a*a*a*b`)).toEqual(
      flag === '--exclude' ? [long] : [matching],
    );
  });
});
