// Random trees, patterns and options. A tree has `w`, where the search starts, and `o` beside it.
import fc from 'fast-check';
import { escapePath } from 'tinyglobby';
import { utf8 } from '../support/tree';

const among = fc.constantFrom;
const often = (weight, arbitrary) => ({ weight, arbitrary });

const PLAIN = ['a', 'b', 'ab', 'a.c', 'b.h', '.a', '.c'];
const ODD = [
  '-x',
  'a b',
  'é.c',
  'B.C',
  '(a)',
  '[a]',
  '{a,b}',
  'x*',
  'x!',
  'a+',
  '$a',
  'a.b.c',
  '1',
];
const name = fc.oneof(often(5, among(...PLAIN)), often(1, among(...ODD)));
const path = fc
  .tuple(among('w', 'w', 'w', 'w', 'o'), fc.array(name, { minLength: 1, maxLength: 4 }))
  .map(([top, names]) => [top, ...names].join('/'));
const target = fc.oneof(name, among('.', '..', '../..', '../a', '../o', 'a/b', 'missing'));
const kind = fc.oneof(
  often(7, among('')),
  often(1, among('/')),
  often(
    1,
    target.map((to) => ` -> ${to}`),
  ),
);

/** Items for `populate`. A path that another one passes through is a directory. */
export const tree = fc
  .uniqueArray(fc.tuple(path, kind), { minLength: 30, maxLength: 60, selector: ([at]) => at })
  .map((items) =>
    items
      .filter(([at]) => !items.some(([other]) => other.startsWith(`${at}/`)))
      .map(([at, ending]) => utf8(`top/${at}${ending}`))
      .concat('top/w/', 'top/o/'),
  );

const WILD = ['*.c', 'a*', '*b*', 'a*c', '*.{c,h}', '{a,b}', '{a,.a}*', '*.*', '.*', '?', '?.c'];
const RARE = [
  ...[
    '[ab]',
    '[!a]',
    '[^a]*',
    '[a-b].c',
    '[[:alpha:]]',
    '{1..3}',
    '{a,}b',
    '{a,{b,ab}}',
    '{*.c,b}',
  ],
  ...['@(a|b)', '+(a|b)', 'a?(b)', '*(a)b', '!(a)', '!(*.c)', '*.!(c)', '*.@(c|h)', '(a|b)'],
  ...['{a/b,b}', '{a/*,b/a}', '{**/a,b}', 'a**', '**.c', '*.C', 'é*', '-*', '(a)', '[a]', 'a+'],
];
const segment = fc.oneof(
  often(5, name.map(escapePath)),
  often(4, among('*')),
  often(5, among('**')),
  often(4, among(...WILD)),
  often(3, among(...RARE)),
);

/** `TOP` stands for the absolute path of the directory that holds `w`. */
const start = fc.oneof(
  often(14, among('')),
  often(3, among('./', '../w/', 'TOP/w/', 'a/../', '../../top/w/', 'a//')),
  often(2, among('../', '../o/', 'TOP/', 'TOP/o/')),
);
const pattern = fc
  .tuple(start, fc.array(segment, { minLength: 1, maxLength: 3 }), among('', '', '', '', '/'))
  .map(([first, segments, last]) => first + segments.join('/') + last);
const patterns = fc.array(
  fc.oneof(
    often(16, pattern),
    often(
      4,
      pattern.map((text) => `!${text}`),
    ),
    often(1, among('.', '..', '')),
  ),
  { minLength: 1, maxLength: 3 },
);

const seldom = (value) => fc.oneof(often(5, among(undefined)), often(1, value));
const options = fc.record({
  absolute: seldom(among(true)),
  braceExpansion: seldom(fc.boolean()),
  caseSensitiveMatch: seldom(fc.boolean()),
  deep: seldom(among(0, 1, 2, 1.5)),
  dot: among(undefined, true, false),
  expandDirectories: among(undefined, false),
  extglob: seldom(fc.boolean()),
  followSymbolicLinks: seldom(among(false)),
  globstar: seldom(fc.boolean()),
  ignore: fc.oneof(often(3, among(undefined)), often(1, pattern), often(1, patterns)),
  onlyDirectories: seldom(among(true)),
  onlyFiles: among(undefined, false),
});

export const query = fc.tuple(patterns, options);
