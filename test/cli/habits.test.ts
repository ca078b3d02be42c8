// What people type with the habits of find and fd.
import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { needs, skip } from '../support/system';
import { numbered, sharedTree, tree } from '../support/tree';

const { list, run, shell, onTerminal } = commandFor('');
const shared = sharedTree([
  'a.md',
  'b.md',
  'C.MD',
  '.hidden',
  'etc/passwd',
  'etc/deep/passwd.ts',
  ['etc/deep/notes.md', 'needle'],
  'lib/src/util',
  'lib/x/node_modules/y/z',
]);
const sorted = (script) => shell(shared.top, `${script} | sed 's|^\\./||; s|/$||' | sort`).lines;

function suggestionFor(line) {
  const { stderr } = shell(shared.top, `tsfind ${line}`);
  return /(?:for this line: (.*)|to search for it: (.*)\))$/m.exec(stderr).slice(1).join('');
}

test.each([
  ". -name '*.md'",
  "etc lib -iname '*.MD' -o -type d -iname 'DE*'",
  ". -maxdepth 1 -type f -not -name 'a*'",
  ". -name '*.md' -name 'a*'",
  "etc -mindepth 2 -empty '!' -name '*.md'",
])('the line suggested for find %s lists what find does', (line) => {
  expect(sorted(`find ${line}`)).not.toEqual([]);
  expect(sorted(suggestionFor(line))).toEqual(sorted(`find ${line}`));
});

test.for(['passwd etc', "'\\.ts$'", "'^not' etc lib"])(
  'the line suggested for fd %s lists what fd does',
  (line) => {
    const [fd] = shell(shared.top, 'command -v fd fdfind').lines;
    if (!fd) skip('fd is not installed');
    expect(sorted(`${fd} -u ${line}`)).not.toEqual([]);
    expect(sorted(suggestionFor(line))).toEqual(sorted(`${fd} -u ${line}`));
  },
);

test('the flags suggested for --grep list what grep -rl does', () => {
  const flags = /use (.*)/.exec(run(shared.top, '--grep needle').stderr)[1];
  expect(sorted(`tsfind -r ${flags.replace('TEXT', 'needle')}`)).toEqual(['etc/deep/notes.md']);
});

test('a line with an action is not rewritten', () => {
  const { stderr } = run(shared.top, '. -name nothing -delete');
  expect(stderr).toMatch(/use --name GLOB.*add -r\n$/);
});

test.each([
  ['-r -n *.md', "quote it, as in --name '*.md'"],
  ['-r -p src/util', "write '**/src/util'"],
  ["-r -p '*/node_modules/*'", "write '**/node_modules/**'"],
  ['-r -t d -S +1M', 'add --whole'],
  ['-t d --sort size', 'add --whole'],
  ['--summary dir', 'add -r'],
])('%s gets a hint', (line, hint) => {
  expect(shell(shared.top, `tsfind ${line}`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(hint),
  });
});

test.each([
  ['-e md', true],
  ['-e md -r', false],
  ['-e md --flat', false],
  ['-e md -d 1', false],
  ['', false],
  ['etc/deep -e md', false],
])('on a terminal, "%s" says that only one level was searched: %s', (line, says) => {
  const { stdout } = onTerminal(shared.top, `tsfind ${line}`);
  expect(stdout).toContain('.md');
  expect(stdout.includes('only one level')).toBe(says);
});

test.each([
  ['-r --extension=ts', '-r -e ts'],
  ['--type directory,symlink', '-t d,l'],
  ['--changed-within 1d --max-results 2', '--newer 1d --limit 2'],
  ['--not --changed-before 1d --absolute-path --follow', '--not --older 1d -aL'],
  ['-V', '--version'],
  ['--no-hidden --hidden', ''],
  ['--hidden --no-hidden', '--no-hidden'],
  ['--not --not -n a*', '-n a*'],
])('%s is %s', (line, same) => {
  expect(list(shared.top, same)).not.toEqual([]);
  expect(list(shared.top, line)).toEqual(list(shared.top, same));
});

test.each([
  ['-r -S 100M', 'write +100M'],
  ['--summary ext', 'only one level'],
])('on a terminal, %s gets a hint', (line, hint) => {
  expect(onTerminal(shared.top, `tsfind ${line}`).stdout).toContain(hint);
});

test('the later of -G and --no-ignore wins', () => {
  const top = tree(['.ignore', 'a'], 'a');
  expect(list(top, '-G --no-ignore')).toEqual(['.ignore', 'a']);
  expect(list(top, '--no-ignore -G')).toEqual(['.ignore']);
});

test('an empty record in a list of roots is an error, as in find', () => {
  const result = run(shared.top, '--roots-from -', { input: 'a.md\0\0b.md\0' });
  expect(result).toMatchObject({ status: 1, lines: ['a.md', 'b.md'] });
});

test('--tree takes --long', () => {
  needs('unix');
  const top = tree(['d/sub/f', 'abc']);
  const [root, sub, file] = list(top, 'd -rf --tree -l', { env: { LC_ALL: 'C' } });
  expect(file).toMatch(/^-rw.* 3 {2}20.* {4}`-- f$/);
  expect([root.trim(), sub.trim()]).toEqual(['d', '`-- sub']);
  expect(sub.indexOf('`')).toBe(file.indexOf('`') - 4);
});

test('on a terminal a summary has 20 rows and one for the rest, and admits a limit', () => {
  const top = tree(...numbered(25, (n) => [`f.e${n}`, 'xx']));
  const { lines } = onTerminal(top, 'tsfind --summary ext');
  expect(lines.slice(20)).toEqual([
    expect.stringMatching(/10 +5 files.*\(5 more\)/),
    expect.stringContaining('in all'),
  ]);
  expect(list(top, '--summary ext')).toHaveLength(25);
  expect(onTerminal(top, 'tsfind --summary ext --limit 3').stdout).toContain(
    'first 3 results only',
  );
});

test("with several roots, each root's own files have a row", () => {
  const top = tree(['a/f', 'xxx'], ['b/g', 'xx'], ['b/sub/h', 'x']);
  expect(list(top, 'a b -r --summary dir')).toEqual(['3\t1\ta', '2\t1\tb', '1\t1\tb/sub']);
});

test('kinds know the formats of cameras, phones and office suites', () => {
  const kinds = {
    image: 'a.arq a.dcm a.gpr a.insp a.j2k a.jpm a.ori',
    video: 'a.360 a.crm a.hevc a.nev a.tod clip.mod',
    document: 'a.cbz a.xltx talk.key',
    audio: 'a.3ga a.w64',
    archive: 'a.msi a.whl',
  };
  const top = tree(...Object.values(kinds).flatMap((names) => names.split(' ')), '._a.jpg');
  shell(
    top,
    `printf '\\0\\0\\1\\272' > clip.mod; printf 'PK\\3\\4' > talk.key; echo module > go.mod; echo ----- > tls.key`,
  );
  for (const [kind, names] of Object.entries(kinds))
    expect(list(top, `-k ${kind}`).join(' ')).toBe(names);
});

test('--exec-dir reaches past the longest path', () => {
  const top = tree();
  shell(
    top,
    `perl -e 'for (1..50) { mkdir "d" x 200; chdir "d" x 200 } open F, ">f"; print F "found"'`,
  );
  expect(run(top, '-rf --engine native --exec-dir -x cat')).toMatchObject({
    status: 0,
    stdout: 'found',
  });
});

underBothEngines('--sort depth', ({ list, shell }) => {
  const wide = sharedTree(
    numbered(3000, (n) => `${n % 9}/${n % 7}/${n % 11}/${'d/'.repeat(n % 3)}${n}`),
  );

  test.each(['-r', '-r -j 16 --newer 1d -G', '--min-depth 0 -d 3'])(
    '%s is tree order, level by level',
    (words) => {
      const depth = (path) => (path === '.' ? 0 : path.split('/').length);
      const expected = list(wide.top, words).toSorted((a, b) => depth(a) - depth(b));
      expect(expected.length).toBeGreaterThan(700);
      expect(list(wide.top, `${words} --sort depth`)).toEqual(expected);
    },
  );

  test('prints a level before the next has been judged', () => {
    const top = tree('a/late', 'b');
    // The test of the deeper entry waits for the output of the first level.
    const wait = `case $0 in */*) for i in $(seq 200); do grep -q b ../out && exit; sleep .05; done; exit 1;; esac`;
    const script = `mkdir in; mv a b in; cd in; tsfind -r --sort depth --test sh -c '${wait}' > ../out; cat ../out`;
    expect(shell(top, script).lines).toEqual(['a', 'b', 'a/late']);
  });
});
