import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { openScreen } from '../support/screen';
import { tree } from '../support/tree';

const left = (top) => readdirSync(top, { recursive: true }).sort().join(' ');

async function answer(screen, ...exchanges) {
  for (const [question, reply] of exchanges) {
    await screen.shows(
      new RegExp(`\\n${question}\\? \\[y\\]es, \\[n\\]o, \\[a\\]ll, \\[q\\]uit:$`),
    );
    screen.press(...(reply.startsWith('C-') ? [reply] : [reply, 'Enter']));
  }
}

underBothEngines('--confirm', ({ engine, shell }) => {
  test('asks before each removal, and spares the directory of what is kept', async () => {
    const top = tree('a', 'b', 'c/keep', 'd/e', 'f\x1b[31m', 'g', 'h/i');
    const screen = await openScreen(engine, top);
    screen.enter("tsfind -r -n '*' --delete --confirm </dev/null >/dev/null; echo status $?");
    await answer(
      screen,
      ['remove a', 'y'],
      ['remove b', 'maybe'],
      ['.*maybe\\nremove b', ''],
      ['remove c/keep', 'No'],
      ['remove d/e', 'yes'],
      ['remove d/', 'n'],
      ['remove f\\\\x1B\\[31m', 'a'],
    );
    await screen.shows(/\nstatus 0/);
    expect(left(top)).toBe('b c c/keep d');
  });

  test.each([
    ['q', 0],
    ['C-d', 0],
    ['C-c', 130],
  ])('%s ends the run, and removes nothing more', async (reply, status) => {
    const top = tree('d/a', 'd/b', 'd/c', 'e');
    const screen = await openScreen(engine, top);
    screen.enter("tsfind -r -n '*' --delete --confirm");
    await answer(screen, ['remove d/a', 'y'], ['remove d/b', reply]);
    await screen.shows(/\$$/);
    screen.enter('echo status $?');
    await screen.shows(`status ${status}`);
    expect(left(top)).toBe('d d/b d/c e');
  });

  test('asks before each command, after the output of the last', async () => {
    const top = tree('a', 'b', 'c', 'd');
    const screen = await openScreen(engine, top);
    screen.enter("tsfind --confirm -x echo saw ';' -x rm");
    await answer(
      screen,
      ['run echo saw a', 'y'],
      ['saw a\\nrun rm a', 'y'],
      ['run echo saw b', 'n'],
      ['run echo saw c', 'C-c'],
    );
    await screen.shows(/\$$/);
    screen.enter('tsfind --confirm --batch-size 2 -X rm; echo status $?');
    await answer(screen, ['run rm b c', 'y'], ['run rm d', 'q']);
    await screen.shows(/\nstatus 0/);
    expect(left(top)).toBe('d');
  });

  test.each(['--delete', '-x rm'])('without a terminal, %s is a usage error', (action) => {
    const top = tree('a');
    expect(shell(top, `echo y | setsid -w tsfind -f --confirm ${action}`)).toMatchObject({
      status: 2,
      stderr: 'tsfind: --confirm: there is no terminal to ask on\n',
    });
    expect(left(top)).toBe('a');
  });
});
