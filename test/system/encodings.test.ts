import { scan } from 'tsfind';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repository } from '../support/git';
import { raw, tree, utf8 } from '../support/tree';

const COMPOSED = 'caf\u00e9';
const DECOMPOSED = 'cafe\u0301';
const utf16 = (text) => Buffer.from(text, 'utf16le');

const UNICODE = [
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16 without a mark', utf16],
  ['big-endian UTF-16 without a mark', (text) => utf16(text).swap16()],
];

underBothEngines('files that users save', ({ run, list, shell }) => {
  const BOTH_WAYS = ['--ignore-file .ignore', '-G'];

  test.each(UNICODE)('rules in %s match either spelling of an accent', (_, save) => {
    const rules = save(`${COMPOSED}\r\n*the\u0301\r\n`);
    const names = [COMPOSED, DECOMPOSED, 'a th\u00e9', 'a the\u0301', 'cafe'].map(utf8);
    const top = tree(['.ignore', rules], ...names);
    for (const way of BOTH_WAYS) expect(list(top, `--no-hidden ${way}`)).toEqual(['cafe']);
  });

  test.each([
    [
      'each name of a path in its own spelling',
      '/\u00e9/\u00e8',
      ['e\u0301/\u00e8', '\u00e9/e\u0300'],
      [],
    ],
    ['both spellings in one name', '\u00e9t\u00e9', ['e\u0301t\u00e9', 'ete'], ['ete']],
    ['a negation', `caf*\n!${COMPOSED}`, [DECOMPOSED, 'cafe'], [DECOMPOSED]],
    ['Hangul', '\ud55c', ['\u1112\u1161\u11ab', 'a'], ['a']],
    ['two files joined', '\ufeffa\n\ufeffb\n', ['a', 'b', 'c'], ['c']],
  ])('%s', (_, rules, names, expected) => {
    const top = tree(['.ignore', rules], ...names.map(utf8));
    for (const way of BOTH_WAYS)
      expect(list(top, `-rf --no-hidden ${way}`)).toEqual(expected.map(utf8));
  });

  test.each([
    [COMPOSED, DECOMPOSED],
    [DECOMPOSED, COMPOSED],
    ['\u00e9/', 'e\u0301'],
  ])('the directory that %j ignores is not opened', (rule, name) => {
    const top = tree(['.ignore', rule], utf8(`x/y/${name}/f`));
    for (const way of BOTH_WAYS) {
      const { lines, stderr } = shell(top, `strace -f -e trace=%file tsfind -r --no-hidden ${way}`);
      expect(lines).toEqual(['x', 'x/y']);
      expect(stderr).not.toMatch(/\\303\\251|\\314\\201/);
    }
  });

  test("git's own files are matched byte for byte", () => {
    const names = [utf8(COMPOSED), utf8(DECOMPOSED), utf8('th\u00e9'), 'th\xe9'];
    const top = repository(['.git/info/exclude', raw(`${utf8(COMPOSED)}\nth\xe9`)], ...names);
    const env = gitEnvironment(top);
    const git = shell(top, 'git ls-files -z --others --exclude-standard', { env });
    expect(list(top, '-G', { env })).toEqual(git.lines);
  });

  test('rules in Windows-1252 match the text and the bytes, with a warning', () => {
    const names = ['caf\xe9', ...[COMPOSED, DECOMPOSED, 'c\u0153ur', 'z'].map(utf8)];
    const top = tree(['.ignore', raw('# \xe9\r\ncaf\xe9\r\nc\x9cur\r\n')], ...names);
    for (const way of BOTH_WAYS) {
      const { status, lines, stderr } = run(top, `--no-hidden ${way}`);
      expect({ status, lines }).toEqual({ status: 0, lines: ['z'] });
      expect(stderr).toMatch(/^tsfind: .ignore: line 2 is not UTF-8.*Windows-1252.*\n$/);
    }
  });

  test('rules in Mac Roman are not lost in silence, and a comment is no cause for a warning', () => {
    const top = tree(['mac', raw('caf\x8e\r')], ['comment', raw('# caf\x8e\rmac\r')]);
    expect(run(top, '--ignore-file mac').stderr).toContain('line 1 is not UTF-8');
    expect(list(top, '--ignore-file comment')).toEqual(['comment']);
  });

  test.each(UNICODE)('a list of roots in %s', (_, save) => {
    for (const root of [COMPOSED, '\u0434\u043e\u043c/\u0441\u0430\u0434']) {
      const input = save(`${root}\r\n`);
      expect(list(tree(utf8(`${root}/f`)), '--roots-from -', { input })).toEqual([
        utf8(`${root}/f`),
      ]);
    }
  });

  test.each([
    ['caf\xe9', COMPOSED, 'not UTF-8: if its list is in Windows-1252'],
    ['caf\x8e', COMPOSED, 'another code page'],
    [utf8(COMPOSED), DECOMPOSED, 'on disk the name has decomposed accents'],
    [utf8(DECOMPOSED), COMPOSED, 'on disk the name has composed accents'],
  ])('the missing root %j is explained', (root, name, message) => {
    const top = tree(utf8(`${name}/f`), 'th\xe9/f');
    const input = raw(`${root}\r\nth\xe9\r\n`);
    const { status, lines, stderr } = run(top, '--roots-from -', { input });
    expect({ status, lines }).toEqual({ status: 1, lines: ['th\xe9/f'] });
    expect(stderr).toContain(message);
  });
});

test('the library gives a warning about rules to onError, and never throws it by itself', async () => {
  const search = scan()
    .engine('portable')
    .baseDirectory(tree(utf8(COMPOSED), 'z'))
    .ignoreFile('rules', raw('caf\xe9'));
  expect(await search.paths()).toEqual(['z']);
  const seen = [];
  await search
    .onError((error) => {
      seen.push([error.operation, error.code]);
      return 'skip';
    })
    .paths();
  expect(seen).toEqual([['rules', 'EILSEQ']]);
});
