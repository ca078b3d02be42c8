// Random combinations of filters on random trees, with GNU find as the judge.

import { chmodSync, lchownSync, linkSync, lstatSync, lutimesSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { split } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { randomTree, seeded } from '../support/reference';
import { needs } from '../support/system';
import { withTree } from '../support/tree';

const { constantFrom: among } = fc;
const name = fc
  .tuple(among('a', 'b', 'Ab', 'ba', '.a', 'c1'), among('', '', '.c', '.C', '.tar.gz'))
  .map((parts) => parts.join(''));
const SIZES = [0, 1, 999, 1000, 1001, 1024, 5000];
const MODES = [0o644, 0o600, 0o755, 0o4755, 0o610, 0o666];
const TIMES = [1e9, 1e9 + 0.5, 1.5e9, 1.7e9];
const USER = process.getuid?.();
const OWNERS = USER === 0 ? [0, 0, 1, 4321] : [USER];
const GROUPS = USER === 0 ? [0, 1, 0, 0, 4321] : [-1];

function vary(top, items) {
  for (const [number, item] of items.entries()) {
    const path = `${top}/${item.split(' -> ')[0]}`;
    if (lstatSync(path).isFile()) {
      truncateSync(path, SIZES[number % SIZES.length]);
      if (number % 4 === 0) linkSync(path, `${top}/second-name-${number}`);
    }
    lchownSync(path, OWNERS[number % OWNERS.length], GROUPS[number % GROUPS.length]);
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
  fc
    .tuple(among('', '*', '*/', '../*/'), glob)
    .map(([start, end]) => [
      `--link-target ${start}${end}`,
      `${nameTest(end).replace('name', 'lname')} ${start}${end}`,
      'link-target',
    ]),
  // These stand for a path in the tree, and for its inode number.
  fc.nat(99).map((number) => [`--same-file PATH${number}`, `-samefile PATH${number}`, 'same-file']),
  fc.nat(99).map((number) => [`--inode INODE${number}`, `-inum INODE${number}`, 'inode']),
  among(
    ['--unowned', '( -nouser -o -nogroup )'],
    ['--readable', '-readable'],
    ['--writable', '-writable'],
  ),
  among(
    ['-S 1k', '-type f -size 1000c'],
    ['--empty', '-empty'],
    ['--executable', '-type f -perm /111'],
    ['--broken', '-type l ! -exec test -e {} ;'],
    ['--newer-file root', '-newer root'],
  ),
);
const commandTerm = among('-s', '-L').map((flag) => [
  `--test test ${flag} {} ;`,
  `-exec test ${flag} {} ;`,
]);

const few = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 3 });
const joined = (ours, finds) => (parts) => [
  parts.map((part) => part[0]).join(ours),
  `( ${parts.map((part) => part[1]).join(finds)} )`,
];

function setOf(terms) {
  const families = new Map();
  for (const [[, words, family], negated] of terms) {
    const key = (!negated && family) || Symbol();
    families.set(key, [...(families.get(key) ?? []), `${negated ? '!' : ''} ( ${words} )`]);
  }
  return [
    terms.map(([[words], negated]) => `${negated ? '--not' : ''} ${words}`).join(' '),
    [...families.values()].map((alternatives) => `( ${alternatives.join(' -o ')} )`).join(' '),
  ];
}

/** Our words and find's, with groups down to this depth. */
function expressionOf(leaf, depth) {
  const group =
    depth > 0 && expressionOf(leaf, depth - 1).map(([ours, finds]) => [`( ${ours} )`, finds]);
  const operand = group ? fc.oneof({ arbitrary: leaf, weight: 3 }, group) : leaf;
  const set = few(fc.tuple(operand, among(false, false, true))).map(setOf);
  const sets = fc.oneof(
    { arbitrary: set, weight: 3 },
    fc.tuple(set, set).map(joined(' --and ', ' -a ')),
  );
  return few(sets).map(joined(' --or ', ' -o '));
}

function searchOf(expression) {
  return fc
    .tuple(expression, fc.option(glob, { freq: 2 }), fc.boolean())
    .map(([[ours, finds], excluded, prune]) => ({
      ours: [ours, excluded ? `-E ${excluded}` : '', prune ? '--prune' : ''].join(' '),
      finds: [
        excluded ? `-name ${excluded} -prune -o` : '',
        `${finds} -print`,
        prune ? '-prune' : '',
      ].join(' '),
    }));
}

function withRealFiles(words, top, items) {
  return words.replace(/(PATH|INODE)(\d+)/g, (_, what, number) => {
    const path = items[number % items.length].split(' -> ')[0];
    return what === 'PATH' ? path : lstatSync(`${top}/${path}`, { bigint: true }).ino;
  });
}

inProcessUnderBothEngines('against find', ({ list }, command) => {
  /** Returns how many paths were listed. */
  async function compare({ search, trees, count, size, listBy, options }) {
    needs('gnu');
    let listed = 0;
    const agree = (items, searches) =>
      withTree(items, async (top) => {
        vary(top, items);
        for (const [number, { ours, finds }] of searches.entries()) {
          const line = withRealFiles(`find root -mindepth 1 ${finds}`, top, items);
          const judge = command.spawn(top, split(line), { ...options, env: { LC_ALL: 'C' } });
          expect(judge.stderr).toBe('');
          const words = withRealFiles(`root -r ${ours}`, top, items);
          const found = await listBy(number)(top, words, options);
          expect(found.sort(), words).toEqual(judge.lines.sort());
          listed += judge.lines.length;
        }
      });
    const searches = fc.array(search, { minLength: count, maxLength: count });
    await fc.assert(fc.asyncProperty(randomTree({ name, size }), searches, agree), {
      ...seeded(trees),
      endOnFailure: true,
    });
    return listed;
  }

  test('random nested filters choose what find chooses', async () => {
    const search = searchOf(fc.oneof(expressionOf(term, 0), expressionOf(term, 3)));
    // A sample goes through the real command.
    const listBy = (number) => (number % 10 === 0 ? command.list : list);
    expect(await compare({ search, trees: 6, count: 20, size: 90, listBy })).toBeGreaterThan(500);
  });

  test('so do commands among them, and for a user without privileges', async () => {
    const access = among(['--readable', '-readable'], ['--writable', '-writable']);
    const search = searchOf(expressionOf(fc.oneof(commandTerm, access, term), 1));
    const setting = { trees: 3, count: 7, size: 30, options: { unprivileged: true } };
    expect(await compare({ search, listBy: () => command.list, ...setting })).toBeGreaterThan(50);
  });
});
