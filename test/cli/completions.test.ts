import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { fromSource } from '../support/in-process';
import { openScreen } from '../support/screen';
import { tree } from '../support/tree';

const { GENERATED } = fromSource();

test.each(Object.keys(GENERATED))('%s is up to date (npm run generate)', (path) => {
  expect(readFileSync(PROJECT + path, 'utf8')).toBe(GENERATED[path]);
});

test('the man page renders without warnings', () => {
  const { stdout, stderr } = commandFor('').shell(
    PROJECT,
    'groff -man -ww -Tascii -P-cbou docs/tsfind.1',
  );
  expect(stderr).toBe('');
  expect(stdout).toContain('-x, --exec CMD...');
});

const CASES = [
  ['--recu', '--recursive'],
  ['--sort nat', '--sort natural'],
  ['--color=al', '--color=always'],
  ['-rt so', '-rt socket'],
  ['-r so', '-r some\\ dir/'],
  ['-C so', '-C some\\ dir/'],
  ['--ignore-file sol', '--ignore-file solo'],
];

describe.each([
  ['bash --norc', 'source <(tsfind --completions bash)'],
  ['zsh -f', 'autoload compinit; compinit -u; source <(tsfind --completions zsh)'],
  ['zsh -f', `fpath=(${PROJECT}completions $fpath); autoload compinit; compinit -u`],
])('%s after %s', (shell, setUp) => {
  test('completes flags, values and directories', async () => {
    const screen = await openScreen('', tree('some dir/', 'solo'), shell);
    screen.enter(`${setUp}; echo ready`);
    await screen.shows(/\nready\n/);
    for (const [typed, completed] of CASES) {
      screen.press('C-u', `tsfind ${typed}`, 'Tab');
      await screen.shows(`$ tsfind ${completed}`);
    }
  });
});

test.each(CASES)('fish completes %s', (typed, completed) => {
  const script = `fish --no-config -c 'tsfind --completions fish | source; complete -c tsfind | string length -q; or exit; complete -C "tsfind $TYPED"'`;
  const top = tree('some dir/', 'solo');
  const { lines } = commandFor('').shell(top, script, { env: { TYPED: typed, HOME: tree() } });
  expect(lines.map((line) => line.split('\t')[0])).toEqual([
    completed.replace(/^\S+ /, '').replace('\\', ''),
  ]);
});
