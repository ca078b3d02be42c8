import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { oddTree } from '../support/mounts';
import { numbered, tree } from '../support/tree';

// Bun gets through one such name in milliseconds, so it takes many to keep a search busy.
const slowNames = (count, prefix = '') => numbered(count, (n) => `${prefix}${'a'.repeat(60)}${n}`);

underBothEngines('a regular expression that backtracks', ({ shell, list, onTerminal }) => {
  test.each([
    ['INT', 130, '--regex ^(a+)+b'],
    ['TERM', 143, '--path-regex ^a*a*a*a*a*a*a*a*a*a*b'],
  ])('does not hold up SIG%s while commands run', (signal, status, filter) => {
    const words = filter
      .split(' ')
      .map((word) => `'${word}'`)
      .join(' ');
    const script = `timeout --preserve-status -k 10 -s ${signal} 2 tsfind ${words} -x echo`;
    expect(shell(tree(...slowNames(3000)), script)).toMatchObject({ status, stdout: '' });
  });

  test('nor while the spinner shows', (context) => {
    // The slow reads give the spinner time to appear.
    const top = oddTree(context, 'latency=100', ...slowNames(20, '1/2/3/'));
    const script = `timeout --foreground --preserve-status -k 10 -s INT 3 tsfind odd -r --regex '^a*a*a*a*a*a*a*a*a*a*b'`;
    expect(onTerminal(top, script)).toMatchObject({
      status: 130,
      stdout: expect.stringContaining('directories'),
    });
  });

  test('still gives its result, if it ends', () => {
    const top = tree('a'.repeat(25), 'aab');
    expect(list(top, '--regex ^(a+)+b -x echo')).toEqual(['aab']);
  });
});
