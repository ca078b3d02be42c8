import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { oddTree } from '../support/mounts';
import { numbered, tree } from '../support/tree';

// This takes minutes on each of these names. Bun gets through the shorter `^(a+)+b` in a second.
const ENDLESS = '^a*a*a*a*a*a*a*a*a*a*b';
const slowNames = (prefix = '') => numbered(20, (n) => `${prefix}${'a'.repeat(60)}${n}`);
underBothEngines('a regular expression that backtracks', ({ shell, list, onTerminal }) => {
  // No expression is endless in the fast binary. packaging/bun.test.ts checks what it does with this one.
  if (!process.env.TEST_FAST) {
    test.each([
      ['INT', 130, '--regex'],
      ['TERM', 143, '--path-regex'],
    ])('does not hold up SIG%s while commands run', (signal, status, flag) => {
      const script = `timeout --preserve-status -k 10 -s ${signal} 2 tsfind ${flag} '${ENDLESS}' -x echo`;
      expect(shell(tree(...slowNames()), script)).toMatchObject({ status, stdout: '' });
    });

    test('nor while the spinner shows', (context) => {
      // The slow reads give the spinner time to appear.
      const top = oddTree(context, 'latency=100', ...slowNames('1/2/3/'));
      const script = `timeout --foreground --preserve-status -k 10 -s INT 3 tsfind odd -r --regex '${ENDLESS}'`;
      expect(onTerminal(top, script)).toMatchObject({
        status: 130,
        stdout: expect.stringContaining('directories'),
      });
    });
  }

  test('still gives its result, if it ends', () => {
    const top = tree('a'.repeat(25), 'aab');
    expect(list(top, '--regex ^(a+)+b -x echo')).toEqual(['aab']);
  });
});
