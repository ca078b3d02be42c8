// A copy of the command whose addon runs out of memory or threads on request.
import { cpSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compileAddon } from '../../scripts/compile.mjs';
import { commandFor, PROJECT } from '../support/command';
import { numbered, populate, removeTree, temporaryDirectory } from '../support/tree';

const { shell } = commandFor('native');
const search = (env) => shell(top, 'node bin/tsfind.js tree -rG -j 4 --empty', { env });
const FILES = numbered(300, (n) => `tree/d${n % 3}/${n}${'x'.repeat(40)}`)
  .concat('tree/empty')
  .sort();
let top = '';

beforeAll(() => {
  top = populate(temporaryDirectory(), [
    ...FILES.slice(0, -1),
    'tree/empty/',
    ['tree/.gitignore', 'none'],
  ]);
  for (const part of ['bin', 'dist']) cpSync(PROJECT + part, `${top}/${part}`, { recursive: true });
  const wrapped = ['malloc', 'calloc', 'realloc', 'pthread_create'].map(
    (name) => `-Wl,--wrap=${name}`,
  );
  const output = `${top}/dist/native/${process.platform}-${process.arch}.node`;
  expect(compileAddon({ output, flags: [...wrapped, 'test/support/faults.c'] })).toBe(true);
});
afterAll(() => removeTree(top));

test('whichever allocation fails, the listing is whole or the run says that it is not', () => {
  const statuses = new Set();
  // The count of allocations varies with timing, so it goes on until several runs have outlived them.
  for (let doomed = 1, whole = 0; whole < 10; doomed++) {
    const { status, lines, stderr } = search({ FAIL_ALLOCATION: String(doomed) });
    statuses.add(status);
    whole = status === 0 ? whole + 1 : 0;
    if (status === 0) expect(lines).toEqual(FILES);
    else
      expect({ status, stderr }).toEqual({
        status: 1,
        stderr: expect.stringMatching(/^tsfind: .*memory/),
      });
  }
  expect(statuses.size).toBe(2);
});

test('one thread will do, and none is an error', () => {
  expect(search({ ALLOW_THREADS: '1' })).toMatchObject({ status: 0, lines: FILES });
  expect(search({ ALLOW_THREADS: '0' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot start a thread'),
  });
});
