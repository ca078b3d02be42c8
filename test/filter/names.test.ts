import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { possible, tree, utf8 } from '../support/tree';

underBothEngines('--ext', ({ list }) => {
  test.each([
    '-e jpg -e tar.gz',
    '--ext .jpg --ext .TAR.GZ',
    '-e *.jpg,*.tar.gz',
    '--ext=jpg,tar.gz',
  ])('%s', (words) => {
    const top = tree('IMG.JPG', 'x.tar.gz', '.jpg', 'notjpg', 'y.gz', '.tar.gz');
    expect(list(top, words)).toEqual(['IMG.JPG', 'x.tar.gz']);
  });

  test('works beside names that are not ASCII, and for such extensions', () => {
    const top = tree('\xe9.JPG', '.jpg', utf8('a.ÉTÉ'), 'new\nline.jpg');
    expect(list(top, '-0 -e jpg')).toEqual(['new\nline.jpg', '\xe9.JPG']);
    expect(list(top, '-e été')).toEqual([utf8('a.ÉTÉ')]);
  });

  test('chooses what is listed, not what is entered', () => {
    expect(list(tree('a/b/c.png', 'a/d.txt'), '-r -e png')).toEqual(['a/b/c.png']);
  });
});

inProcessUnderBothEngines('--name', ({ list }, command) => {
  const NAMES = possible(
    '!x',
    '"q"',
    '.env',
    'A1',
    'a+b',
    'a1',
    'a2',
    'a|b',
    'b (1).jpg',
    'b-',
    '{x}',
  );

  test.each([
    ['a1', ['A1', 'a1']],
    ['A1', ['A1']],
    ['*env', ['.env']],
    ['a?', ['A1', 'a1', 'a2']],
    ['a[!1]', ['a2']],
    ['[[:alpha:]][2-9]', ['a2']],
    ['b[-x]', ['b-']],
    ['{A,b}*', ['A1', 'b (1).jpg', 'b-']],
    ['a{2..4}', ['a2']],
    ['* (?).jpg', ['b (1).jpg']],
    ['?+?', ['a+b']],
    ['?|?', ['a|b']],
    ['!?', ['!x']],
    ['"?"', ['"q"']],
    ['{?}', ['{x}']],
    ['a\\?', []],
    ['a[', []],
  ])('%s', async (glob, expected) => {
    expect(await list(tree(...NAMES), ['--name', glob])).toEqual(
      expected.filter((name) => NAMES.includes(name)),
    );
    if (expected.length === 0) command.findsNothing(tree(...NAMES), ['--name', glob]);
  });

  test('? is one character, however it is stored', () => {
    const names = ['\xe9', utf8('e\u0301'), utf8('📁'), '\n'].map((middle) => `a${middle}z`);
    expect(command.list(tree(...names, 'axxz'), '-0 -n a?z')).toEqual(names.sort());
  });

  test('many stars against a long name answer without backtracking for ever', () => {
    const top = tree('a'.repeat(255), `${'a'.repeat(254)}b`);
    expect(command.list(top, '-c -n *a*a*a*a*a*a*a*a*a*a*b')).toEqual(['1']);
  });

  test('repeats are alternatives, and different filters must all hold', async () => {
    const top = tree('a.c', 'a.h', 'b.c', 'c.c', 'a.d.c/');
    expect(await list(top, '-n a* -e c -n b* -f')).toEqual(['a.c', 'b.c']);
  });
});
