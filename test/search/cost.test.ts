// A search asks for metadata only where that decides.
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { numbered, tree } from '../support/tree';

underBothEngines('system calls', ({ shell }) => {
  test.each(['', '-e jpg', '-n *to* -f'])('no file is given a stat for %j', (words) => {
    const own = tree(...numbered(50, (n) => `d${n % 3}/photo${n}.jpg`));
    const { lines, stderr } = shell(own, `set -f; strace -f -e trace=%%stat tsfind -r ${words}`);
    expect(lines.filter((path) => path.includes('photo'))).toHaveLength(50);
    expect(stderr).toMatch(/stat/);
    expect(stderr).not.toMatch(/photo/);
  });
});

underBothEngines('the cost of filters', ({ shell }) => {
  test.each([
    ['-S +0 -e c', ['1.c']],
    ['--newer 1d --not -e c --or -m 2', ['3.h']],
    ['-S +0 -E *.h', ['1.c']],
    ['-m 3 --sort size', ['3.h']],
  ])('%s costs a stat only where that decides', (words, expected) => {
    const script = `set -f; strace -f -e trace=%%stat tsfind ${words}`;
    const { stderr } = shell(tree('only1.c', 'only2.h', 'only3.h'), script);
    expect(stderr.match(/(?<=only)\d\.[ch]/g)).toEqual(expected);
  });
});
