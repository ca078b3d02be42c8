// Random combinations of filters on random trees, with GNU find as the judge.

import { chmodSync, lchownSync, linkSync, lstatSync, lutimesSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { split } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { randomTree, seeded } from '../support/reference';
import { withTree } from '../support/tree';

const { constantFrom: among } = fc;
const name = fc
  .tuple(among('a', 'b', 'Ab', 'ba', '.a', 'c1'), among('', '', '.c', '.C', '.tar.gz'))
  .map((parts) => parts.join(''));
const SIZES = [0, 1, 999, 1000, 1001, 1024, 5000];
const MODES = [0o644, 0o600, 0o755, 0o4755, 0o610, 0o666];
const TIMES = [1e9, 1e9 + 0.5, 1.5e9, 1.7e9];
const OWNERS = process.getuid() === 0 ? [0, 0, 1, 4321] : [process.getuid()];

function vary(top, items) {
  for (const [number, item] of items.entries()) {
    const path = `${top}/${item.split(' -> ')[0]}`;
    if (lstatSync(path).isFile()) {
      truncateSync(path, SIZES[number % SIZES.length]);
      if (number % 4 === 0) linkSync(path, `${top}/second-name-${number}`);
    }
    lchownSync(path, OWNERS[number % OWNERS.length], -1);
    if (lstatSync(path).isFile()) chmodSync(path, MODES[number % MODES.length]);
    lutimesSync(path, 0, TIMES[(number >> 1) % TIMES.length]);
  }
}

const glob = fc
  .array(among('a', 'b', 'A', '*', '*', '?', '.', '[a-c]', '[!a]', 'c'), {
    minLength: 1,
    maxLength: 4,
  })
  .map((parts) => parts.join(''));
const nameTest = (pattern) => (/[A-Z]/.test(pattern) ? '-name' : '-iname');
// Each is our words, find's words, and the family whose members are alternatives.
const term = fc.oneof(
  among('c', 'gz', 'tar.gz', 'a').map((ext) => [`-e ${ext}`, `-iname ?*.${ext}`, 'ext']),
  glob.map((pattern) => [`-n ${pattern}`, `${nameTest(pattern)} ${pattern}`, 'name']),
  among('a', 'A', 'b.', '1').map((text) => [`-m ${text}`, `${nameTest(text)} *${text}*`, 'match']),
  among('a/', '/b', 'c$').map((re) => [
    `--path-regex ${re}`,
    `-iregex root/.*${re}${re.endsWith('$') ? '' : '.*'}`,
    'regex',
  ]),
  among('f', 'd', 'l').map((type) => [`-t ${type}`, `-type ${type}`, 'type']),
  among(...SIZES).map((size) => [`-S +${size + 1}`, `-type f -size +${size}c`]),
  among(...SIZES).map((size) => [`-S -${size}`, `-type f -size -${size + 1}c`]),
  among(...TIMES).map((time) => [`--older @${time}`, `! -newermt @${time - 0.25}`]),
  among(...TIMES).map((time) => [`--newer @${time}`, `-newermt @${time - 0.25}`]),
  among('644', '-600', '/022', '-u+x', '/u=s,o=w', 'u=rw,go=r', '-a+rX').map((mode) => [
    `--perm ${mode}`,
    `-perm ${mode}`,
  ]),
  among('1', '2', '+1', '-3').map((count) => [`--links ${count}`, `-links ${count}`]),
  among('root', '1', '4321').map((user) => [`--owner ${user}`, `-user ${user}`]),
  among(
    ['-S 1k', '-type f -size 1000c'],
    ['--empty', '-empty'],
    ['--executable', '-type f -perm /111'],
    ['--broken', '-type l ! -exec test -e {} ;'],
    ['--newer-file root', '-newer root'],
  ),
);
const filterSet = fc.array(fc.tuple(term, among(false, false, true)), {
  minLength: 1,
  maxLength: 3,
});

function inFindsWords(set) {
  const families = new Map();
  for (const [[, words, family], negated] of set) {
    const key = (!negated && family) || Symbol();
    families.set(key, [...(families.get(key) ?? []), `${negated ? '!' : ''} ( ${words} )`]);
  }
  return [...families.values()].map((alternatives) => `( ${alternatives.join(' -o ')} )`).join(' ');
}

const search = fc
  .tuple(
    fc.array(filterSet, { minLength: 1, maxLength: 3 }),
    fc.option(glob, { freq: 2 }),
    fc.boolean(),
  )
  .map(([sets, excluded, prune]) => ({
    ours: [
      sets
        .map((set) =>
          set.map(([[words], negated]) => `${negated ? '--not' : ''} ${words}`).join(' '),
        )
        .join(' --or '),
      excluded ? `-E ${excluded}` : '',
      prune ? '--prune' : '',
    ].join(' '),
    finds: [
      excluded ? `-name ${excluded} -prune -o` : '',
      `( ${sets.map(inFindsWords).join(' -o ')} ) -print`,
      prune ? '-prune' : '',
    ].join(' '),
  }));

inProcessUnderBothEngines('against find', ({ list }, command) => {
  test('random filters choose what find chooses', async () => {
    let listed = 0;
    const agree = (items, searches) =>
      withTree(items, async (top) => {
        vary(top, items);
        for (const [number, { ours, finds }] of searches.entries()) {
          const judge = command.spawn(top, split(`find root -mindepth 1 ${finds}`), {
            env: { LC_ALL: 'C' },
          });
          expect(judge.stderr).toBe('');
          const words = `root -r ${ours}`;
          expect((await list(top, words)).sort(), ours).toEqual(judge.lines.sort());
          // A sample goes through the real command too.
          if (number % 10 === 0) expect(command.list(top, words).sort(), ours).toEqual(judge.lines);
          listed += judge.lines.length;
        }
      });
    const searches = fc.array(search, { minLength: 20, maxLength: 20 });
    await fc.assert(fc.asyncProperty(randomTree({ name, size: 90 }), searches, agree), {
      ...seeded(6),
      endOnFailure: true,
    });
    expect(listed).toBeGreaterThan(500);
  });
});
