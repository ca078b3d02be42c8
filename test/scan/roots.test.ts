import { linkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { asPrinted, needs, slashed } from '../support/system';
import { tree } from '../support/tree';

underBothEngines('roots', ({ run, list, shell }) => {
  test('are walked in the order typed, with or without --in', () => {
    const top = tree('a/1', 'b/2', 'c/3');
    expect(list(top, 'c --in a b')).toEqual(['c/3', 'a/1', 'b/2']);
  });

  test.each([
    ['', 'a'],
    ['.', './a'],
    ['./', './a'],
    ['a///', 'a/f'],
    ['.//a', './/a/f'],
    ['a/..', 'a/../a'],
  ])('%j is printed as typed, less trailing slashes', (root, path) => {
    expect(list(tree('a/f'), root)).toEqual([slashed(asPrinted(path))]);
  });

  test('the top of the file system gets no second slash', () => {
    needs('unixPaths');
    expect(list('/', '/')).toContain('/usr');
    expect(list('/', '///')).toContain('/usr');
    expect(list('/', '/ -d 0 --min-depth 0')).toEqual(['/']);
  });

  test('repeated and nested roots list nothing twice', () => {
    const top = tree('a/b/deep', 'a/f', 'alias -> a');
    expect(list(top, `a a/ ./a a/b alias ${top}/a -r`)).toEqual(['a/b', 'a/f', 'a/b/deep']);
    expect(list(top, 'a/b a -r')).toEqual(['a/b/deep', 'a/b', 'a/f']);
    expect(list(top, 'a a/b -rU').sort()).toEqual(['a/b', 'a/b/deep', 'a/f']);
  });

  test('--unique leaves a nested root for its own turn', () => {
    expect(list(tree('a/b/deep', 'a/f'), 'a a/b -r --unique')).toEqual(['a/b', 'a/f', 'a/b/deep']);
  });

  test('a nested root counts depth from itself', () => {
    expect(list(tree('a/b/c/d/e'), 'a a/b -d 2')).toEqual(['a/b', 'a/b/c', 'a/b/c/d']);
  });

  test.each(['', '-U'])(
    'a file that is also under a root is listed where it first occurs %s',
    (order) => {
      const top = tree('f.txt', 'sub/g');
      expect(list(top, `f.txt . ./f.txt -f ${order}`)).toEqual(['f.txt']);
      expect(list(top, `. f.txt -f ${order}`)).toEqual(['./f.txt']);
      expect(list(top, `. sub/g -f ${order}`)).toEqual(['./f.txt', 'sub/g']);
    },
  );

  test('a listed directory root is not listed again as an entry', () => {
    const top = tree('a/b/f');
    expect(list(top, 'a a/b/. --min-depth 0')).toEqual(['a', 'a/b', 'a/b/./f']);
    expect(list(top, 'a/b a --min-depth 0')).toEqual(['a/b', 'a/b/f', 'a']);
  });

  test('hard links are different entries', () => {
    const top = tree('one');
    linkSync(`${top}/one`, `${top}/two`);
    expect(list(top, 'one two .')).toEqual(['one', 'two']);
  });

  test('a link to a directory is entered; any other root is filtered, whatever the depth', () => {
    const top = tree('d/x.txt', 'to-d -> d', 'a.txt', 'b.jpg', 'to-a -> a.txt', 'gone -> nowhere');
    expect(list(top, 'to-d')).toEqual(['to-d/x.txt']);
    expect(list(top, 'a.txt b.jpg -e txt --min-depth 3')).toEqual(['a.txt']);
    expect(list(top, 'to-a gone -t link')).toEqual(['to-a', 'gone']);
    expect(list(top, 'to-a gone -t link -L')).toEqual(['gone']);
    expect(list(top, 'd/x.txt --name x.txt')).toEqual(['d/x.txt']);
  });

  test('a missing root is named, with the search that may have been meant', () => {
    const { status, lines, stderr } = run(tree('real/f'), 'missing real');
    expect({ status, lines }).toEqual({ status: 1, lines: ['real/f'] });
    expect(stderr).toMatch(/^tsfind: missing: no such file or directory .*-r --match missing\)\n$/);
    expect(run(tree(), ['*.jpg']).stderr).toContain("-r --name '*.jpg'");
  });

  test('an empty root and a file spelled as a directory are errors', () => {
    expect(run(tree('f'), [''])).toMatchObject({ status: 1, stdout: '' });
    expect(run(tree('f'), 'f/').stderr).toBe('tsfind: f/: not a directory\n');
  });

  test('no path begins with a dash', () => {
    const top = tree('-d/-e', '-rf');
    expect(list(top, '-r')).toEqual(['./-d', './-d/-e', './-rf']);
    expect(list(top, '--in -rf -- -d')).toEqual(['./-rf', './-d/-e']);
  });

  test('a root need not be UTF-8', () => {
    const { lines, status } = shell(tree('caf\xe9/menu'), "tsfind $'caf\\xe9'");
    expect({ status, lines }).toEqual({ status: 0, lines: ['caf\xe9/menu'] });
  });
});

underBothEngines('a link as a root', ({ list }) => {
  test.each(['k/link', 'k/link/'])('%s is listed once, and hides nothing', (root) => {
    const top = tree('k/real/', 'k/link -> real');
    expect(list(top, `${root} k --min-depth 0`)).toEqual(['k/link', 'k', 'k/real']);
  });
});
