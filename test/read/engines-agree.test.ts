// The native and the portable engine give the same bytes. On Windows, which has no find, Node is the
// native engine's only judge.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { environment, LACKS_ADDON, START, split } from '../support/command';
import { randomTree, seeded } from '../support/reference';
import { skip } from '../support/system';
import { numbered, raw, tree, utf8, withTree } from '../support/tree';

/** The result that both engines give, with the system's own separators. */
function agreed(cwd, words) {
  if (LACKS_ADDON) skip('needs the addon, which takes zig to build');
  const [native, portable] = ['native', 'portable'].map((engine) => {
    const options = { cwd, env: environment(engine), encoding: 'latin1', maxBuffer: 1 << 28 };
    const { status, stdout, stderr } = spawnSync(START[0], [...START.slice(1), ...words], options);
    return { words, status, stdout, stderr };
  });
  expect(native).toEqual(portable);
  return native;
}

const { constantFrom: among } = fc;
const name = fc
  .tuple(
    among('a', 'B', '-c', '.d', 'e 1', 'e 10', utf8('é'), utf8('文'), utf8('📁')),
    among('', '.c', '.jpg'),
  )
  .map((parts) => parts.join(''));
const FILTERS = [
  '',
  '-e c',
  '-t d',
  '-S +2',
  '-S -2',
  '--empty',
  '--older 2010-01-01',
  '--writable',
];
const MORE = [
  '',
  '-E a',
  '-n B --prune',
  '-d 2',
  '-L',
  '--links +1',
  '--no-hidden',
  '--ignore-file rules',
];
const ORDERS = [
  '',
  '--children-first',
  '--sort size',
  '--sort natural',
  '--sort depth',
  '--reverse',
];
const OUTPUTS = ['', '-0', '-l', '--absolute', '--tree', '--format {}:{size}:{mtime}:{mime}'];
const line = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(...[FILTERS, MORE, ORDERS, OUTPUTS].map((list) => among(...list))),
  },
  among(
    ['--duplicates'],
    ['--whole -l'],
    ['--whole -l --disk-usage'],
    ['--extra-copies --delete --dry-run'],
  ),
);

function vary(top, items) {
  writeFileSync(`${top}/rules`, '*.jpg\n');
  for (const [number, item] of items.entries()) {
    const path = raw(`${top}/${item}`);
    if (item.includes(' -> ') || !lstatSync(path).isFile()) continue;
    writeFileSync(path, 'abcd'.slice(number % 5));
    utimesSync(path, 1e9, number % 2 ? 1e9 + 0.5 : 1.6e9);
    if (number % 7 === 0) linkSync(path, `${top}/root/second-name-${number}`);
    else if (number % 3 === 0) chmodSync(path, 0o444);
  }
}

test('on random trees and flags', async () => {
  let printed = 0;
  const check = (items, lines) =>
    withTree(items, (top) => {
      vary(top, items);
      for (const parts of lines) {
        const { status, stdout } = agreed(top, split(`root -r ${parts.join(' ')}`));
        if (status === 0 && stdout !== '') printed++;
      }
    });
  const lines = fc.array(line, { minLength: 4, maxLength: 4 });
  await fc.assert(fc.asyncProperty(randomTree({ name }), lines, check), {
    ...seeded(10),
    endOnFailure: true,
  });
  expect(printed).toBeGreaterThan(20);
}, 300_000);

test('on a directory that takes many reads', () => {
  const top = tree(
    ...numbered(1500, (n) => [`wide/${n} has a name of some length`, n.slice(n % 3)]),
  );
  expect(agreed(top, split('wide -S 5 -0')).stdout.split('\0')).toHaveLength(501);
});

test('on a path of more than 260 characters', () => {
  const path = numbered(8, (n) => n.repeat(10)).join('/');
  const top = tree([`${path}/f`, 'abc']);
  for (const root of ['.', path, `${top}/${path}/f`])
    expect(agreed(top, [root, ...split('-r -S 3 --format {/}:{mime}')]).stdout).toBe(
      'f:text/plain\n',
    );
});

// Most of Windows drops a dot or a space from the end of a name, and so would reach another file.
test.for(['a.', 'a '])('on the root %j, beside "a"', (odd) => {
  const top = tree(['a', '1']);
  writeFileSync(`${top}/${odd}`, '22');
  expect(agreed(top, [odd, ...split('--format {size}')]).stdout).toBe('2\n');
  const words = [...START.slice(1), odd, '-f', '--delete'];
  expect(spawnSync(START[0], words, { cwd: top, env: environment('native') }).status).toBe(0);
  expect(readdirSync(top)).toEqual(['a']);
});

test('on roots that are missing, or lie below a file', () => {
  const top = tree('f');
  mkdirSync(`${top}/empty`);
  const { status, stderr } = agreed(top, ['nowhere', 'f/below', 'empty', 'nowhere/below']);
  expect([status, stderr.split('\n').length]).toEqual([1, 4]);
});
