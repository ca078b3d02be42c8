// A shell in a real terminal emulator, for what only shows on a screen.
import { execFileSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { environment } from './command';
import { skipUnlessInstalled } from './programs';
import { tree } from './tree';

export async function openScreen(engine, cwd, shell = 'bash --norc') {
  skipUnlessInstalled(`tmux -u ${shell}`);
  const home = tree();
  const env = environment(engine, { PS1: '$ ', HOME: home, TMUX: undefined });
  const tmux = (...words) =>
    execFileSync('tmux', ['-u', '-S', `${home}/socket`, '-f', '/dev/null', ...words], {
      cwd,
      env,
      encoding: 'utf8',
    });
  tmux('new-session', '-d', '-x', '80', '-y', '24', 'env', 'PS1=$ ', ...shell.split(' '));
  onTestFinished(() => void tmux('kill-server'));

  const text = () => tmux('capture-pane', '-p', '-S', '-').replace(/ +$/gm, '').trimEnd();
  const screen = {
    text,
    press: (...keys) => tmux('send-keys', ...keys),
    enter(line) {
      skipUnlessInstalled(line);
      tmux('send-keys', line, 'Enter');
    },
    shows: (pattern) => expect.poll(text, { timeout: 30_000 }).toMatch(pattern),
    hasCursor: () => tmux('display-message', '-p', '#{cursor_flag}').trim() === '1',
  };
  await screen.shows('$');
  return screen;
}
