import { beforeEach, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs } from '../support/system';
import { MEMORY, numbered, sharedTree } from '../support/tree';

const FILES = numbered(4000, (n) => `${n.slice(0, 3)}/${n}${'d'.repeat(200)}/${'f'.repeat(200)}`);
const shared = sharedTree(FILES, MEMORY);

underBothEngines('streaming', ({ shell }) => {
  beforeEach(() => needs('unix'));

  test.each(['', '-U'])('a reader that leaves stops the scan, in silence %s', (order) => {
    const script = `tsfind -r ${order} --stats | head -1`;
    const { status, lines, stderr } = shell(shared.top, script);
    expect({ status, count: lines.length }).toEqual({ status: 0, count: 1 });
    expect(Number(/^tsfind: .* directories=(\d+) .*errors=0 .*\n$/.exec(stderr)[1])).toBeLessThan(
      2000,
    );
  });

  test('a reader that sleeps holds the scan back', () => {
    // A scan that ran ahead would have passed the last directory before this file is made.
    const script =
      'tsfind -rf | { read -r first; sleep 1; cd 039/03999* || exit; touch late; tail -n 1; rm late; }';
    expect(shell(shared.top, script).stdout).toMatch(/\/late\n$/);
  });

  test('a pipe that was left non-blocking loses no byte', () => {
    const unblock = "perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK); exec @ARGV'";
    expect(shell(shared.top, `${unblock} -- tsfind -rf | { sleep 0.5; cat; }`).lines).toEqual(
      FILES,
    );
  });

  test('an interrupt ends it at once, as status 130', () => {
    const script = `exec 3> >(exec sleep 60); reader=$!
      timeout --preserve-status -k 1 -s INT 1 tsfind -r >&3; status=$?; kill $reader; exit $status`;
    expect(shell(shared.top, script)).toMatchObject({ status: 130, stderr: '' });
  });

  test.each(['', '-U'])('few descriptors are enough for many workers %s', (order) => {
    const { lines, stderr } = shell(shared.top, `ulimit -n 32; tsfind -rf -j 64 ${order}`);
    expect({ stderr, lines: lines.sort() }).toEqual({ stderr: '', lines: FILES });
  });
});
