import { expect, test } from 'vitest';
import { inProcessUnderBothEngines } from '../support/in-process';
import { tree } from '../support/tree';

inProcessUnderBothEngines('depth', ({ list }, { findsNothing }) => {
  test.each([
    ['', ['a']],
    ['-r', ['a', 'a/b', 'a/b/c']],
    ['-r --flat', ['a']],
    ['--flat -r', ['a', 'a/b', 'a/b/c']],
    ['-d2', ['a', 'a/b']],
    ['-d 2 --flat', ['a']],
    ['--flat -d 2', ['a', 'a/b']],
    ['-d 1 -d 2 -r', ['a', 'a/b']],
    ['-d 0', []],
    ['--min-depth 2', ['a/b', 'a/b/c']],
    ['--min-depth 2 --flat -r', ['a/b', 'a/b/c']],
    ['--min-depth 2 --max-depth 2', ['a/b']],
    ['--min-depth 0 --flat', ['.', 'a']],
  ])('%j', async (words, expected) => {
    expect(await list(tree('a/b/c'), words)).toEqual(expected);
    if (expected.length === 0) findsNothing(tree('a/b/c'), words);
  });
});
