import fc from 'fast-check';
import { tree } from './tree';

/** Keeps the settings of whoever runs the tests out of them. */
export function gitEnvironment(top) {
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('GIT_'));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    HOME: `${top}/home`,
    XDG_CONFIG_HOME: undefined,
    GIT_CONFIG_NOSYSTEM: '1',
  };
}

/** The least that git accepts as a repository, as items for `populate`. */
export function repositoryAt(directory) {
  return [
    [`${directory}/.git/HEAD`, 'ref: refs/heads/main\n'],
    `${directory}/.git/objects/`,
    `${directory}/.git/refs/`,
  ];
}

const { constantFrom: among } = fc;
export const ignorableName = among(
  ...'a b ab A a.o b.o c - # ! [ ] a* \\ \xc3\xa9 \xff'.split(' '),
  'a ',
  'a b',
);

const piece = fc.oneof(
  { weight: 6, arbitrary: among('a', 'b', 'ab', 'A', '.o', '*', '*', '/', '/', '?', '**/', '/**') },
  {
    weight: 2,
    arbitrary: among(
      '[ab]',
      '[!a]',
      '[^a-b]',
      '[A-C]',
      '[]-]',
      '[[:alpha:]]',
      '[[:upper:]]',
      '??',
      '\xc3\xa9',
      '\xff',
    ),
  },
  {
    weight: 1,
    arbitrary: among(
      ...'[ ] - ! # \\ \\* \\/ \\A [: :] [[:x:]] ** {a,b} \r \t'.split(' '),
      ' ',
      '\\ ',
    ),
  },
);
const line = fc
  .tuple(
    among('', '', '', '!'),
    fc.array(piece, { minLength: 1, maxLength: 4 }),
    among('\n', '\n', '\r\n', ' \n'),
  )
  .map(([negation, pieces, end]) => negation + pieces.join('') + end)
  // Before 2.52, git lets these stars cross directories, against its manual.
  .filter((text) => !/[^/*]\*\*/.test(text.replace(/^!/, '')));

/** The bytes of a file of rules. */
export const ruleFile = fc
  .tuple(
    among('', '', '\xef\xbb\xbf'),
    fc.array(line, { minLength: 1, maxLength: 6 }),
    among(undefined, -1),
  )
  .map(([mark, lines, end]) => Buffer.from(mark + lines.join('').slice(0, end), 'latin1'));

/** A tree that is a repository, for the current test. */
export const repository = (...items) => tree(...repositoryAt('.'), ...items);
