import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { IS_WINDOWS } from '../support/system';

inProcessUnderBothEngines('usage errors', ({ refusal }) => {
  test.each([
    ['--workers 0', '--workers 0: expected a whole number from 1 to 256'],
    ['-j 257 -j 2', '--workers 257'],
    ['--max-depth x', '--max-depth x: expected a whole number'],
    ['-d -1', '--max-depth -1'],
    ['-d 1e1', '--max-depth 1e1'],
    ['--recursve', '--recursive'],
    ['--ext', '--ext'],
    ['--ext=', "--ext ''"],
    ['-e jpg,', '--ext jpg,'],
    ['--name src/*.ts', 'a name has no "/"; use --path'],
    ['--name [z-a]', 'malformed'],
    ['--name {1..999}{1..999}', 'more than 10000'],
    ['-t folder', 'the types are file, dir'],
    ['-f --dirs-only', '--files-only cannot be used with --dirs-only'],
    ['--min-depth 3 -d 2', 'the minimum depth, 3, is above the maximum, 2'],
    ['--min-depth 2 --flat', '--flat: the minimum depth'],
    ['--engine turbo', 'the engines are native and portable'],
    ['--regex (', "--regex '(': not a regular expression"],
    ['-m a/b', 'use --path'],
    ['--size +1,500k', '--size +1,500k: the comma may mark thousands or decimals'],
    ['--newer 03/04/2024', 'write 2024-04-03 or 2024-03-04'],
    ['--older 5m', 'write 5min or 5mo'],
    ['--newer-file nowhere', '--newer-file nowhere: cannot read the time'],
    ['--roots-from nowhere', '--roots-from nowhere: no such file'],
    // Node has no separate error for this on Windows.
    [
      '-C README.md',
      `--base-directory README.md: ${IS_WINDOWS ? 'no such file' : 'not a directory'}`,
    ],
    ['--exclude-containing a/b', 'the name of an entry'],
    ['-E [z-a]', 'malformed'],
    ['--links many', '--links many'],
    ['--time birth', 'modified, changed, accessed, born'],
    ['--sort age', 'path, natural'],
    ['--limit -1', '--limit -1'],
    ['-U --sort path', 'cannot also have an order'],
    ['--reverse -U', 'cannot also have an order'],
    ['--children-first --sort size', "only in the tree's order"],
    ['--or -e c', '--or: there must be a filter on each side'],
    ['-e c --or', '--or: there must be'],
    ['-e c --not', '--not: a filter must follow'],
    ['--not -E c', '--exclude c is not one'],
    ['--not --or -f', '--or is not one'],
    ['-l --json', '--json cannot be used with --long'],
    ['-c -x echo', '--exec echo cannot be used with --count'],
    ['-X a ; -X b', '--exec-batch b cannot be used with --exec-batch a'],
    ['-x a ; -X b', '--exec-batch b cannot be used with --exec a'],
    ['--escape -0', '--escape cannot be used with --print0'],
    ['--dry-run', '--dry-run needs --exec or --exec-batch'],
    ['--batch-size 2 -x echo', '--batch-size 2 needs --exec-batch'],
    ['--batch-size 0 -X echo', '--batch-size 0'],
    ['--format {name}', '{name} is no placeholder'],
    ['--color sometimes', 'auto, always, never'],
    ['--completions csh', 'bash, zsh'],
    ['-x', 'expected a command'],
    ['-x rm --dry-run', 'put it before -x'],
    ['-x rm {} +', 'use --exec-batch'],
    ['-X cp {} {/}', 'only one argument'],
    ['-e=txt', 'write -e txt or -e =txt'],
    ['-recursive', 'use --recursive'],
    ['-newermm x', 'use --newer-file'],
    ['! -e c', 'use --not'],
    ['-name x', '-name: use --name GLOB'],
    ['-type f', '-type: use --type'],
    ['-empty', '-empty: use --empty'],
    ['-not', '-not: use --not'],
    ['-print', 'printed by default'],
    ['-depth', '--children-first'],
    ['-c never', 'use --color never'],
    ['-t x', 'use --executable'],
    ['-rte', 'use --empty'],
    ['-H', 'listed by default'],
    ['-rHI', 'listed by default'],
    ['-H', 'listed by default'],
    ['-g x', '--name'],
    ['-o', '--or'],
  ])('%s', async (words, message) => {
    expect(await refusal(words)).toContain(message);
  });

  test.each(['--name', '--path', '--match', '--regex', '--ext', '--exclude'])(
    '%s has a limit on length',
    async (flag) => {
      expect(await refusal([flag, 'a'.repeat(4097)])).toContain('4096 characters at most');
    },
  );
});

// There is one case for each stage that can refuse a command line.
underBothEngines('a usage error ends the command with status 2', ({ refusal }) => {
  test.each([
    ['-name x', '-name: use --name GLOB'],
    ['--recursve', '--recursive'],
    ['-l --json', '--json cannot be used with --long'],
    ['--older 5m', 'write 5min or 5mo'],
    ['-X cp {} {/}', 'only one argument'],
    ['--workers 0', '--workers 0: expected a whole number from 1 to 256'],
    ['-e c --or', '--or: there must be'],
    ['--newer-file nowhere', '--newer-file nowhere: cannot read the time'],
  ])('%s', (words, message) => {
    expect(refusal(words)).toContain(message);
  });

  test('an unknown engine in the environment', () => {
    expect(refusal('', { env: { TSFIND_ENGINE: 'x' } })).toContain('TSFIND_ENGINE=x');
  });
});
