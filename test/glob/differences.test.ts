// Where tinyglobby's answer is wrong. docs/glob.md lists these.
import * as tinyglobby from 'tinyglobby';
import { globSync } from 'tsfind/glob';
import { expect, test } from 'vitest';
import { libraryUnderBothEngines } from '../support/library';
import { needs } from '../support/system';
import { possible, sharedTree } from '../support/tree';

const shared = sharedTree(
  possible(
    'o/a.c',
    'o/tests/b',
    'w/.hidden/a.h',
    'w/!a',
    'w/a.c',
    'w/lines/new\nline/a.n',
    'w/links/in -> ../real',
    'w/loop/up -> ..',
    'w/real/again -> deep',
    'w/real/deep/a.d',
  ),
);
const everything = { onlyFiles: false, expandDirectories: false };

libraryUnderBothEngines('unlike tinyglobby', () => {
  test.each([
    ['`**` does not go round a loop', '**/a.c', {}, ['a.c']],
    ['links below links', 'links/**', {}, ['links/in/again/a.d', 'links/in/deep/a.d']],
    ['a wildcard leads back into cwd', '../*/*.c', {}, ['../o/a.c', 'a.c']],
    ['a dot directory after `**`', '**/.hidden/*', {}, ['.hidden/a.h']],
    ['case in the fixed prefix', 'REAL/DEEP/*', { caseSensitiveMatch: false }, ['real/deep/a.d']],
    ['a line break', 'lines/**', {}, ['lines/new\nline/a.n']],
    ['no wildcard matches `.`', '?', { ...everything, dot: true }, []],
    ['no path ends in `/.`', 'real/deep/**/**', everything, ['real/deep/', 'real/deep/a.d']],
    ['`deep` counts from cwd', '../w/*.c', { deep: 0 }, ['a.c']],
    ['a name that starts with `!`', './!a', {}, ['!a']],
    ['an absolute pattern and a leading `**`', 'TOP/o/**', { ignore: '**/tests/*' }, ['../o/a.c']],
  ])('%s', (title, given, options, expected) => {
    if (/loop|links/.test(title)) needs('links');
    if (given.startsWith('lines')) needs('unixNames');
    const patterns = given.replace('TOP', shared.top);
    const all = { ...options, cwd: `${shared.top}/w` };
    expect(globSync(patterns, all)).toEqual(expected);
    expect(tinyglobby.globSync(patterns, all).sort()).not.toEqual(expected.toSorted());
  });
});

libraryUnderBothEngines('an ignored working directory', () => {
  test.each(['!../w', '!../w/', '!../w/**', '!.', '!TOP/w'])('is not listed: %s', (negated) => {
    const options = { cwd: `${shared.top}/w`, onlyDirectories: true };
    expect(globSync(['../*', negated.replace('TOP', shared.top)], options)).toEqual(['../o/']);
  });

  test('the names above it are not ignored by a leading `**`', () => {
    needs('links');
    const options = { cwd: `${shared.top}/w/real`, ignore: '**/w/**' };
    expect(globSync([`${shared.top}/*/a.c`, '*/a.d'], options)).toEqual([
      '../../o/a.c',
      '../a.c',
      'again/a.d',
      'deep/a.d',
    ]);
  });
});
