// What a command inherits, with find as the judge.
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('what commands inherit', ({ shell }) => {
  /** Runs a script once with each of the ways to start a command in the place of RUN. */
  function expectAsUnderFind(script, command) {
    const top = tree('d/f');
    const outcome = (start) =>
      shell(
        top,
        script.replace('RUN', () => start),
      );
    const expected = outcome(`find d/f -exec ${command} {} ';'`);
    expect(expected).toMatchObject({ status: 0, stderr: '', stdout: expect.stringMatching(/./) });
    for (const flags of ['-x', '-j 1 -x', '-X'])
      expect(outcome(`tsfind d ${flags} ${command} {} ';'`), flags).toEqual(expected);
  }

  const listDescriptors = `sh -c 'ls /proc/$$/fd'`;
  test.each([
    ['no more than it should', 'RUN', listDescriptors],
    [
      'files among and beyond the descriptors of Node',
      'RUN 3>a 5<d/f 9<d 14>/dev/null 200>b',
      listDescriptors,
    ],
    ['a file to write', 'RUN 3>log; cat log', `sh -c 'echo hi >&3'`],
    ['a copy of stdout', 'RUN 4>&1 | cat', `sh -c 'echo hi >&4'`],
    ['a pipe to read', 'echo hi | RUN 3<&0 </dev/null', `sh -c 'cat <&3'`],
    ['a process substitution', 'RUN', 'cat <(echo hi)'],
    [
      'both ends of a pipe, as from make',
      `perl -e '$^F = 99; pipe R, W; system @ARGV' -- RUN`,
      listDescriptors,
    ],
  ])('descriptors: %s', (_, script, command) => expectAsUnderFind(script, command));

  test('no signal is blocked or ignored', () => {
    expectAsUnderFind('RUN', `grep -hE '^Sig(Blk|Ign)' /proc/self/status`);
  });

  test('the umask and limits, if that on descriptors is hard', () => {
    expectAsUnderFind(
      'umask 027; ulimit -n 256; ulimit -Ss 4096 -Sc 0 -St 99; RUN',
      `sh -c 'umask; cat /proc/$$/limits'`,
    );
  });

  // Node resets ignored signals and raises this limit before any of our code runs. See docs/limits.md.
  test('prlimit gives a command a soft limit on descriptors', () => {
    expect(shell(tree('f'), "tsfind -x prlimit --nofile=256: sh -c 'ulimit -Sn'").lines).toEqual([
      '256',
    ]);
  });

  test('setsid keeps a hang-up from the search and its commands', () => {
    const top = tree('d/f');
    const script = `set -m
      (setsid -fw tsfind d -x sh -c 'touch started; until [ -e go ]; do sleep 0.02; done; echo done' > out) &
      until [ -e started ]; do sleep 0.02; done; kill -HUP -$!; wait $!; echo $?
      touch go; timeout 20 sh -c 'until [ -s out ]; do sleep 0.02; done'; cat out`;
    expect(shell(top, script).lines).toEqual(['129', 'done']);
  });
});
