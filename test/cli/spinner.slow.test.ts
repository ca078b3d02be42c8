import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { oddTree } from '../support/mounts';
import { openScreen } from '../support/screen';
import { memoryTree, numbered } from '../support/tree';

const SPINNER = /\n\S \d+ directories, \d+ matches, \S+ entries\/s +odd\/hangs$/;

underBothEngines('the spinner', ({ engine, onTerminal }) => {
  test('results come before a slow read ends; the spinner moves, spares the input and leaves no trace', async (context) => {
    const top = oddTree(context, '', 'a', 'hangs/b', 'z');
    const screen = await openScreen(engine, top);
    screen.enter('stty -echo; tsfind odd -r; read -r line; echo "got $line"');
    await screen.shows(SPINNER);
    const frame = screen.text();
    expect(frame).toContain('odd/a\nodd/hangs\n');
    await expect
      .poll(() => screen.text().split('\n').at(-1)[0])
      .not.toBe(frame.split('\n').at(-1)[0]);
    screen.enter('typed ahead');
    renameSync(`${top}/real/hangs`, `${top}/real/released`);
    await screen.shows(/"\nodd\/a\nodd\/hangs\nodd\/hangs\/b\nodd\/z\ngot typed ahead\n\$$/);
  });

  test.for(['', '| cat'])('the spinner tears no line %s', async (pipe, context) => {
    const names = numbered(12, (n) => `${n}/f`);
    const screen = await openScreen(engine, oddTree(context, 'latency=20', ...names));
    screen.enter(`tsfind odd -rf -j 1 ${pipe}; echo end`);
    await screen.shows(/\nend\n/);
    expect(screen.text().split('\n').slice(1, -2)).toEqual(names.map((name) => `odd/${name}`));
  });

  // The only worker is the command's own thread, until the spinner takes that thread away.
  test('a local scan with one worker goes on once the spinner appears', () => {
    const top = memoryTree(...numbered(4000, (n) => `${n}${'x'.repeat(100)}/a/b`));
    const stalled = "script -qc 'tsfind -r -j 1' /dev/null | (read -r; sleep 0.5; cat)";
    const { stdout } = onTerminal(top, stalled);
    expect(stdout).toContain('directories');
    expect(stdout.match(/\/a\/b\r*\n/g)).toHaveLength(4000);
  });

  test('Ctrl-C ends a read that hangs, and leaves the cursor and no spinner', async (context) => {
    const screen = await openScreen(engine, oddTree(context, '', 'hangs/'));
    screen.enter('tsfind odd -rf');
    await screen.shows(SPINNER);
    screen.press('C-c');
    screen.enter('echo status $?');
    await screen.shows(/status 130/);
    expect(screen.text()).not.toContain('directories');
    expect(screen.hasCursor()).toBe(true);
  });

  test('there is no spinner with --no-progress, or off a terminal', (context) => {
    const top = oddTree(context, 'latency=150', 'a/');
    expect(onTerminal(top, 'tsfind odd -rc').stdout).toContain('directories');
    expect(onTerminal(top, 'tsfind odd -rc --no-progress').stdout).toBe('1\n');
    expect(onTerminal(top, 'tsfind odd -rc 2>&1 | cat').stdout).toBe('1\n');
  });
});
