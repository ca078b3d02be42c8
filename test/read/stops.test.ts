// The places where the reader must not descend by itself.
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree, utf8 } from '../support/tree';

underBothEngines('where the reader stops', ({ shell }) => {
  test.for([
    ['-E barred', 'barred'],
    ['-E BARRED', 'BARRED'],
    ['-i -E BAR*', 'barred'],
    ['-E *rred/', 'barred'],
    ['-E b?rr[e]d', 'barred'],
    ['-E a/b/barred', 'barred'],
    ['-E barr\u00e9d', utf8('barre\u0301d')],
    ['-i -E barredk', utf8('barred\u212a')],
    ['--no-hidden', '.barred'],
    ['--exclude-containing marker', 'barred'],
    ['-G', 'barred'],
    ['--ignore-file a/.gitignore', 'barred'],
    ['-d 3 -f', 'barred'],
  ])('with %s, the directory is never opened', ([words, name]) => {
    const own = tree('a/b/kept', `a/b/${name}/marker`, ['a/.gitignore', 'barr*d']);
    const script = `set -f; strace -f -o trace -e trace=/^open tsfind -r ${words} | grep -a b/; grep O_DIRECTORY trace >&2`;
    const { lines, stderr } = shell(own, script);
    expect(lines).toEqual(['a/b/kept']);
    expect(stderr).toMatch(/["/]b(\/\.?)?"/);
    expect(stderr).not.toMatch(/barr/i);
  });

  test.for([
    ['-n barred', 'barred'],
    ['-n BAR* -i -t d', 'barred'],
    ['-n other -n *rred', 'barred'],
    ['-p a/*/barred', 'barred'],
    ['--regex ^bar', 'barred'],
    ['-n barr\u00e9d', utf8('barre\u0301d')],
  ])('with %s --prune, the match is listed and never opened', ([words, name]) => {
    const own = tree(`a/b/${name}/${name}`);
    const script = `set -f; strace -f -o trace -e trace=/^open tsfind -r ${words} --prune; grep O_DIRECTORY trace >&2`;
    const { lines, stderr } = shell(own, script);
    expect(lines).toEqual([`a/b/${name}`]);
    expect(stderr).toMatch(/["/]b(\/\.?)?"/);
    expect(stderr).not.toMatch(/barr/i);
  });
});
