import { afterAll, beforeAll, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { numbered, populate, removeTree, temporaryDirectory, tree } from '../support/tree';

const FILES = numbered(4000, (n) => `${n.slice(0, 3)}/${n}${'d'.repeat(200)}/${'f'.repeat(200)}`);
let top = '';
beforeAll(() => {
  top = populate(temporaryDirectory(), FILES);
});
afterAll(() => removeTree(top));

underBothEngines('streaming', ({ shell }) => {
  test.each(['', '-U'])('a reader that leaves stops the scan, in silence %s', (order) => {
    const script = `tsfind -r ${order} --stats | head -1`;
    const { status, lines, stderr } = shell(top, script);
    expect({ status, count: lines.length }).toEqual({ status: 0, count: 1 });
    expect(Number(/^tsfind: .* directories=(\d+) .*errors=0 .*\n$/.exec(stderr)[1])).toBeLessThan(
      2000,
    );
  });

  test('a reader that sleeps holds the scan back', () => {
    const own = tree(...FILES);
    // A scan that ran ahead would have passed the last directory before this file is made.
    const script = 'tsfind -rf | { read -r first; sleep 1; cd 039/03999*; touch late; tail -n 1; }';
    expect(shell(own, script).stdout).toMatch(/\/late\n$/);
  });

  test('a pipe that was left non-blocking loses no byte', () => {
    const unblock = "perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK); exec @ARGV'";
    expect(shell(top, `${unblock} -- tsfind -rf | { sleep 0.5; cat; }`).lines).toEqual(FILES);
  });

  test('an interrupt ends it at once, as status 130', () => {
    const script = 'timeout --preserve-status -s INT 1 tsfind -r > >(sleep 2)';
    expect(shell(top, script)).toMatchObject({ status: 130, stderr: '' });
  });

  test.each(['', '-U'])('few descriptors are enough for many workers %s', (order) => {
    const { lines, stderr } = shell(top, `ulimit -n 32; tsfind -rf -j 64 ${order}`);
    expect({ stderr, lines: lines.sort() }).toEqual({ stderr: '', lines: FILES });
  });
});
