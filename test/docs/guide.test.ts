// Runs the examples of the README and the guides in the sample home directory.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PROJECT, underBothEngines } from '../support/command';
import { skipUnlessInstalled } from '../support/programs';
import { openScreen } from '../support/screen';
import { needs } from '../support/system';
import { tree } from '../support/tree';
import { makeSampleHome } from './sample-home.mjs';

const PAGES = ['README.md', 'docs/guide.md', 'docs/coming-from-find-or-fd.md'];
// A dumb terminal gets no spinner, which would otherwise appear on a slow machine.
const ENV = { TZ: 'UTC', TERM: 'dumb' };
// fzf can miss keys that come just as its list ends, so these options pick the file instead.
const PICK_NOTES = '--query notes.txt --select-1';

function blocksOf(page, language) {
  const fenced = new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms');
  return [...readFileSync(PROJECT + page, 'utf8').matchAll(fenced)].map(([, text]) => text);
}

/** In a `console` block, a line that begins with `$ ` is a command, and the lines after it are its output. */
function stepsOf(block) {
  return block.split(/^(?=\$ )/m).map((step) => {
    const [, command, output] = /^\$ ([^\n]*)\n(.*)$/s.exec(step);
    return { command, output };
  });
}

/** The owner in a line of --long is the user who runs the test. */
const withoutOwner = (output) => output.replace(/^([-d][-rwx]{9}) +\S+ +/gm, '$1 ');

underBothEngines('the examples', ({ engine, onTerminal }) => {
  describe.each(PAGES)('%s', (page) => {
    const examples = blocksOf(page, 'console').map(stepsOf);

    test('has examples that show output', () => {
      expect(examples.length).toBeGreaterThan(0);
      expect(examples.filter((steps) => steps.every(({ output }) => output === ''))).toEqual([]);
    });

    test.each(examples.map((steps) => [steps[0].command, steps]))('%s', (_, steps) => {
      needs('terminal');
      const home = makeSampleHome(tree());
      for (const { command, output } of steps) {
        const { stdout } = onTerminal(home, command, { env: ENV });
        expect(withoutOwner(stdout), command).toBe(withoutOwner(output));
      }
    });
  });

  describe('that take over the screen', () => {
    const lines = blocksOf('docs/guide.md', 'sh').join('').trimEnd().split('\n');
    const [setSource, editAll, editPicked] = lines;

    async function screenAfter(line) {
      // Debian's vim-tiny provides `vi`.
      needs('terminal');
      skipUnlessInstalled('fzf --version; vim.tiny --version');
      const screen = await openScreen(engine, makeSampleHome(tree()));
      screen.enter(line);
      return screen;
    }

    test('each has a test here', () => expect(lines).toHaveLength(3));

    test('fzf gets its list from tsfind', async () => {
      const screen = await screenAfter(`${setSource}; fzf`);
      // Of the 16 files, git ignores two.
      await screen.shows('14/14');
    });

    test('the editor opens every result', async () => {
      const screen = await screenAfter(editAll);
      await screen.shows("import './main'");
      screen.enter(':next');
      await screen.shows('listen(8080)');
    });

    test('the editor opens the file picked in fzf', async () => {
      const screen = await screenAfter(`export FZF_DEFAULT_OPTS='${PICK_NOTES}'; ${editPicked}`);
      await screen.shows('Print the beach photo.');
    });
  });
});
