import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('the exit status', ({ run }) => {
  test.each([
    ['-q -n a', 0, ''],
    ['-q -n a --sort size', 0, ''],
    ['-q -n z', 0, 'locked'],
    ['-q -n none -E locked', 1, ''],
    ['-q -n none', 3, 'locked'],
    ['-q -n z --strict', 3, 'locked'],
    ['-q -n z --strict --reverse', 0, ''],
    ['-n none --no-messages', 1, ''],
    ['-n z --strict', 1, 'locked'],
    ['-c --strict', 1, 'locked'],
  ])('%s prints nothing and exits with %i', (words, status, named) => {
    const top = tree('a', 'locked/', 'z');
    chmodSync(`${top}/locked`, 0);
    const stderr = named && `tsfind: ${named}: permission denied\n`;
    expect(run(top, `-r ${words}`, { unprivileged: true })).toMatchObject({
      status,
      stdout: '',
      stderr,
    });
    // The same line fails without a match, so the success above came from the match.
    if (status === 0)
      expect(run(top, `-r ${words} --not -f`, { unprivileged: true }).status).toBe(3);
  });
});
