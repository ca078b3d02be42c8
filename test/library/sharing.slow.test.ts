// All searches of a process share one pool and one budget of descriptors.
import { expect, test } from 'vitest';
import { commandFor, ENGINES, PROJECT } from '../support/command';
import { libraryUnderBothEngines } from '../support/library';
import { mountSilent } from '../support/mounts';
import { MEMORY, numbered, sharedTree, tree } from '../support/tree';

const shared = sharedTree(
  [
    ...numbered(600, (n) => `d${n % 9}/e${n}/f`),
    ...numbered(5000, (n) => `wide/${n}`),
    ...numbered(9, (n) => [`d${+n}/.ignore`, 'none']),
  ],
  MEMORY,
);

libraryUnderBothEngines('searches in one process', ({ engine }) => {
  const runWith = (limit, name) => {
    const script = `ulimit -n ${limit}; node --expose-gc '${PROJECT}test/library/programs/${name}.mjs'`;
    const { status, stderr, lines } = commandFor(engine).shell(shared.top, script, {
      timeout: 110_000,
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return lines;
  };

  test('150 at once are right, and hold about as much as one', () => {
    const { right, descriptors, threads } = JSON.parse(runWith(1024, 'crowded')[0]);
    expect(right).toBe(150);
    // The program's own reads are among the descriptors, and one scan may grow to 64 threads on a busy machine.
    expect(descriptors).toBeLessThan(256);
    expect(threads).toBeLessThan(80);
  });

  test('without descriptors they wait, and in the end reject', () => {
    expect(runWith(200, 'starved')).toEqual([
      '67 1 68',
      '67 1 68',
      'EMFILE EMFILE EMFILE',
      'EMFILE',
    ]);
  });

  test.each([64, 256])('a random mix under ulimit -n %i is right, and leaves nothing', (limit) => {
    const counts = JSON.parse(runWith(limit, 'stress')[0]);
    expect(counts).toMatchObject({ wrong: 0, descriptors: 0, threads: 0 });
    expect(counts.right).toBeGreaterThan(100);
  });
});

// The portable engine shares libuv's four threads with the whole program.
if (ENGINES.includes('native'))
  test('searches on a dead mount, and a consumer that has stalled, hold up no other', (context) => {
    const top = tree(...numbered(50, (n) => `alive/${n}/f`), 'dead/');
    mountSilent(context, `${top}/dead`);
    const program = `node '${PROJECT}test/library/programs/beside-a-dead-mount.mjs'`;
    expect(commandFor('native').shell(top, program)).toMatchObject({
      status: 0,
      lines: ['50 100'],
    });
  });
