import { test } from 'vitest';
import { underBothEngines } from '../support/command';
import { openScreen } from '../support/screen';
import { tree } from '../support/tree';

underBothEngines('at a terminal', ({ engine }) => {
  test('commands can ask questions, take the screen, and be interrupted', async () => {
    const screen = await openScreen(engine, tree(['a', 'first file'], ['b', 'second file']));
    screen.enter('tsfind -j 1 -x rm -i');
    await screen.shows(/'a'\?$/);
    screen.enter('y');
    await screen.shows(/'b'\?$/);
    screen.enter('n');
    await screen.shows(/\$$/);
    screen.enter('tsfind -X vim.tiny -u NONE');
    await screen.shows(/second file\n~/);
    screen.enter(':q');
    await screen.shows(/NONE\n\$$/);
    screen.enter("tsfind -x sh -c 'echo started; sleep 100'");
    await screen.shows(/\nstarted$/);
    screen.press('C-c');
    await screen.shows(/\$$/);
    screen.enter('echo status $?');
    await screen.shows(/status 130/);
  });
});
