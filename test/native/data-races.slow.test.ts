// A copy of the command whose addon is built with ThreadSanitizer.
import { cpSync, symlinkSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compileAddon } from '../../scripts/compile.mjs';
import { commandFor, PROJECT } from '../support/command';
import { numbered, populate, removeTree, temporaryDirectory } from '../support/tree';

const { shell } = commandFor('native');
let top = '';

beforeAll(() => {
  top = populate(temporaryDirectory(), [
    ...numbered(6000, (n) => `tree/${n % 7}/${n % 11}/${n % 13}/${n}`),
    ...numbered(7, (n) => [`tree/${+n}/1/.gitignore`, '5']),
    'tree/3/3/up -> ..',
    ...numbered(200, (n) => `many/d${n % 9}/e${n}/f`),
    'many/wide/f',
  ]);
  for (const part of ['bin', 'dist', 'package.json', 'test/library/programs'])
    cpSync(PROJECT + part, `${top}/${part}`, { recursive: true });
  symlinkSync(`${PROJECT}node_modules`, `${top}/node_modules`);
  const output = `${top}/dist/native/${process.platform}-${process.arch}.node`;
  expect(compileAddon({ output, compiler: 'cc -g -fsanitize=thread' })).toBe(true);
});
afterAll(() => removeTree(top));

/** Runs Node with these words. Returns what it prints, and the sanitizer's reports on the addon. */
function withSanitizer(cwd, words) {
  // The runtime must be loaded first, and at a fixed address.
  const script = `runtime=$(cc -print-file-name=libtsan.so); ulimit -n 128
    setarch -R env LD_PRELOAD=$runtime node ${words}`;
  const { lines, stderr } = shell(cwd, script, { timeout: 110_000 });
  // V8 is not instrumented, and draws reports of its own. The sanitizer also misses libuv's close
  // and our openat2, so it takes a descriptor of ours for an earlier one that had the same number.
  const isStale = /Location is file descriptor \d+ created by .* at:\n.*\n.*uv__/;
  const ours = stderr.split('WARNING').filter((report) => report.includes('src/native/'));
  return { lines, reports: ours.filter((report) => !isStale.test(report)) };
}

test.each(['', '-U -S 0', '-G --empty', '-L --unique', '--limit 3000', '--one-file-system -l'])(
  'the workers have no data race: %s',
  (words) => {
    const { lines, reports } = withSanitizer(top, `bin/tsfind.js tree -r -j 8 ${words}`);
    expect(lines.length).toBeGreaterThan(2000);
    expect(reports).toEqual([]);
  },
);

test('nor have many searches that share the pool', () => {
  const { lines, reports } = withSanitizer(
    `${top}/many`,
    '--expose-gc ../test/library/programs/stress.mjs',
  );
  expect(reports).toEqual([]);
  expect(JSON.parse(lines[0])).toMatchObject({ wrong: 0, descriptors: 0, threads: 0 });
});
