// Colours, with GNU ls as the judge.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { holds } from '../support/reference';
import { has, needs } from '../support/system';
import { tree, utf8 } from '../support/tree';

const [major, minor] = /(\d+)\.(\d+)/
  .exec(has('gnu') ? execFileSync('ls', ['--version']) : '0.0')
  .slice(1)
  .map(Number);
/** Before 9.2, ls could not give `*.c` and `*.C` different colours. */
const LS_KNOWS_CASE = major * 100 + minor >= 902;

/** Each line as `codes(text)` for every run of text, from the first name on. */
function painted(output) {
  return output
    .split('\n')
    .filter((line) => line.includes('n_'))
    .map((line) => {
      let codes = '';
      let shown = '';
      // biome-ignore lint/suspicious/noControlCharactersInRegex: the escape is what must be found
      for (const [at, piece] of line.split(/\x1b\[([\d;:]*)m/).entries()) {
        if (at % 2) codes = /^(?:0*|22)$/.test(piece) ? '' : codes + piece;
        else if (shown || piece.includes('n_')) {
          const text = shown ? piece : piece.slice(piece.indexOf('n_'));
          shown += codes && text ? `${codes}(${text})` : text;
        }
      }
      return shown;
    });
}

const NAMES = ['n_a.c', 'n_b.C', 'n_c.tar.gz', 'n_d.GZ', 'n_e~', 'n_f x', 'n_g=:', utf8('n_h.é')];
const ITEMS = [
  ...NAMES,
  utf8('n_i.É'),
  'n_dir.gz/',
  'n_to-dir -> n_dir.gz',
  'n_to-file.gz -> n_a.c',
  'n_to-link -> n_to-dir',
  'n_to-none.c -> n_none.gz',
  'n_to-pipe -> n_pipe',
  'n_to-self -> n_to-self',
];
const WITH_MODES = `touch n_ex.c n_su n_sg n_mh.c; ln n_mh.c n_mh; mkdir n_tw n_ow n_st
  chmod 755 n_ex.c; chmod 4755 n_su; chmod 2755 n_sg; chmod 1777 n_tw; chmod 777 n_ow; chmod 1755 n_st
  ln -s n_ex.c n_to-ex; ln -s n_tw n_to-tw; ln -s n_mh n_to-mh`;

const key = fc.constantFrom(
  ...'no fi di ln pi or or mi mh ex su sg tw ow st'.split(' '),
  ...String.raw`*.c *.gz *.tar.gz *z * *~ *\_x *\=\: *\056c *\x7e *.é *^A`.split(' '),
  ...(LS_KNOWS_CASE ? ['*.C', '*.GZ'] : []),
);
const codes = fc.constantFrom('', '0', '00', '31', '01;32', '38;5;9', '4', '\\063\\x35', '4\\:3');
const variable = fc
  .tuple(fc.array(fc.tuple(key, codes), { minLength: 1, maxLength: 12 }), fc.boolean())
  .map(([settings, likeTarget]) => [
    ...settings.map((pair) => pair.join('=')),
    // With neither `ex` nor `or` in colour, ls forgets to look at the targets.
    ...(likeTarget ? ['ln=target', 'ex=92'] : []),
  ])
  .map((settings) => settings.join(':'));

underBothEngines('LS_COLORS', ({ run, shell }) => {
  const colors = (top, words, LS_COLORS) =>
    painted(run(top, `--color always ${words}`, { env: { LS_COLORS } }).stdout);

  test.each(['', '-l'])('agrees with ls: %s', (long) => {
    needs('gnu');
    const top = tree(...ITEMS);
    expect(shell(top, `mkfifo n_pipe; ${long && WITH_MODES}`).status).toBe(0);
    holds(12, variable, (LS_COLORS) => {
      const { stdout } = shell(top, `ls --color=always -N1 ${long}`, { env: { LS_COLORS } });
      expect(colors(top, long, LS_COLORS).sort()).toEqual(painted(stdout).sort());
    });
  });

  test.each([
    ['', 'di=34:ln=target:or=31', ['34(n_d)', '31(n_x)', '34(n_y)']],
    ['--sort size', 'di=34:ln=target:or=31', ['34(n_d)', '31(n_x)', '34(n_y)']],
    ['--sort name --limit 2', 'di=34:or=31', ['34(n_d)', '31(n_x)']],
    ['-L', 'di=34:or=31', ['34(n_d)', '31(n_x)', '34(n_y)']],
    ['', 'di=34:ln=target:ex=00', ['34(n_d)', 'n_x', '34(n_y)']],
    ['-l', 'di=34:ln=36:mi=5', ['34(n_d)', '36(n_x) -> 5(none)', '36(n_y) -> 34(n_d)']],
    ['--tree', 'di=34:ln=36:or=31', ['34(n_d)', '31(n_x) -> 31(none)', '36(n_y) -> 34(n_d)']],
  ])('links: %s %s', (words, LS_COLORS, expected) => {
    const top = tree('n_d/', 'n_x -> none', 'n_y -> n_d');
    expect(colors(top, words, LS_COLORS).sort()).toEqual(expected.sort());
  });

  test('the last suffix wins, and case counts where spellings differ in colour', () => {
    const top = tree('n_a.tar.gz', 'n_b.jpg', 'n_c.JPG', 'n_d.Jpg', 'n_e.Png');
    expect(colors(top, '', '*.tar.gz=1:*.gz=2:*.jpg=3:*.JPG=4:*.png=5:*.PNG=5')).toEqual([
      '2(n_a.tar.gz)',
      '3(n_b.jpg)',
      '4(n_c.JPG)',
      'n_d.Jpg',
      '5(n_e.Png)',
    ]);
  });

  test('no escape in the variable steers the terminal', () => {
    const LS_COLORS = String.raw`lc=\e]0;:rc=^G:ec=\ec:rs=\033c:no=2J:fi=1m\e[2J:*a=\x9b2J:*=target`;
    expect(run(tree('a'), '--color always', { env: { LS_COLORS } }).stdout).toBe('a\n');
  });

  test.each([
    ['--color always', 'or=31', true],
    ['--color always', 'ln=target', true],
    ['--color always -l', 'mi=31', true],
    ['--color always', 'mi=31:or=00', false],
    ['--color always', '', false],
    ['--color always --count', 'or=31', false],
    ['--color always --json', 'or=31', false],
    ['', 'ln=target:or=31', false],
    ['-l', 'ln=target:or=31:mi=31', false],
  ])('%s with %s looks at a target: %s', (words, LS_COLORS, looks) => {
    const { stdout, stderr } = shell(
      tree('pointer -> none'),
      `strace -f -Z -e trace=%%stat tsfind ${words}`,
      {
        env: { LS_COLORS, UV_USE_IO_URING: '0' },
      },
    );
    expect(stdout).toContain(words.includes('--count') ? '1\n' : 'pointer');
    // -Z shows the calls that fail, and only a stat that follows the link does.
    expect(stderr.includes('pointer"')).toBe(looks);
  });
});

underBothEngines('FORCE_COLOR', ({ run, onTerminal }) => {
  test.each([
    ['', { FORCE_COLOR: '1' }, true],
    ['-l', { FORCE_COLOR: 'yes', NO_COLOR: '1', TERM: 'dumb' }, true],
    ['--color always', { FORCE_COLOR: '0' }, true],
    ...['', '0', 'false'].map((FORCE_COLOR) => ['', { FORCE_COLOR }, false]),
    ...[
      '--color never',
      '-0',
      '--escape',
      '--json',
      '--format {}',
      '-x echo',
      '--dry-run -X echo',
    ].map((words) => [words, { FORCE_COLOR: '1' }, false]),
  ])('a pipe, with "%s" and %j', (words, env, isColored) => {
    const { stdout } = run(tree('dir/'), words, { env });
    expect(stdout).toContain('dir');
    expect(stdout.includes('\x1b')).toBe(isColored);
  });

  test('0 turns colours off on a terminal', () => {
    const env = { FORCE_COLOR: '0', NO_COLOR: '' };
    expect(onTerminal(tree('dir/'), 'tsfind', { env }).stdout).toBe('dir\n');
  });
});
