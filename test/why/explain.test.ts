import { chmodSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repositoryAt, ruleFile } from '../support/git';
import { inProcessUnderBothEngines } from '../support/in-process';
import { randomTree, referenceWalk, seeded } from '../support/reference';
import { needs } from '../support/system';
import { possible, tree, withTree } from '../support/tree';

const ITEMS = [
  ['.gitignore', '# products\n\nbuild/\n'],
  'build/app.js',
  'src/a.ts',
  'src/TAG',
  ...possible('to -> src', 'src/up -> ..'),
];

underBothEngines('--why', ({ run, shell }) => {
  test.each([
    ['build/app.js -rG', 'build is ignored by "build/" (.gitignore, line 3)'],
    ['.git/HEAD -rG', '.git belongs to git'],
    ['nowhere', 'no such file or directory'],
    ['build src', 'it is not under any root'],
    ['src src', 'it is a root; --min-depth 0 lists those'],
    ['src/a.ts', 'it is in a subdirectory, and the search is not recursive (-r)'],
    ['src/a.ts -d 1', 'its depth, 2, is more than --max-depth 1'],
    ['src --min-depth 2 -E x', 'its depth, 1, is less than --min-depth 2'],
    ['src/a.ts -r -E *.ts', 'it is excluded by "*.ts" (--exclude)'],
    ['.gitignore --no-hidden', 'it begins with a dot (--no-hidden)'],
    ['src/a.ts -r --exclude-containing TAG', 'src holds TAG (--exclude-containing)'],
    ['src/a.ts -r --prune', 'src matches, and so is not entered (--prune)'],
    ['src/a.ts -r -S +1 -e ts', 'it fails the filter size(+1)'],
    [
      'src/a.ts src/a.ts -S +1 -e c --or --not -f',
      'it fails the filter not type(file), and the alternative ext(.c)',
    ],
    ['to/a.ts -r', 'to is a link, and links are not followed (-L)'],
    ['src/up/build -rL', 'src/up: loops back to .; not entered'],
    ['to/a.ts -rL --unique', 'a directory that holds it is entered by an earlier path (--unique)'],
    ['to --limit 2', 'it comes after the first 2 (--limit)'],
  ])('%s', (words, reason) => {
    if (/^(to\b|src\/up)/.test(words)) needs('links');
    const top = tree(...ITEMS, ...repositoryAt('.'));
    expect(run(top, `--why ${words}`, { env: gitEnvironment(top) })).toMatchObject({
      status: 1,
      stdout: `${words.split(' ')[0]}: not listed: ${reason}\n`,
      stderr: '',
    });
  });

  test('knows a path however it is spelled', () => {
    needs('links');
    const top = tree(...ITEMS);
    expect(run(top, '--why src/ -r')).toMatchObject({ status: 0, stdout: 'src/: listed as src\n' });
    expect(run(top, `to --why ${top}/src/a.ts`).stdout).toBe(
      `${top}/src/a.ts: listed as to/a.ts\n`,
    );
  });

  test('names a directory that cannot be read, and one on another file system', () => {
    needs('linux');
    const top = tree('locked/f', 'proc -> /proc');
    chmodSync(`${top}/locked`, 0o111);
    expect(run(top, '-r --why locked/f', { unprivileged: true }).stdout).toContain(
      'locked: permission denied',
    );
    expect(run(top, '-rL --one-file-system --why proc/version').stdout).toContain(
      'proc is on another file system',
    );
  });

  test.each([
    ['-S 0 --why half/f', 'half/f: permission denied'],
    ['--strict --why z', 'the search stops before it (--strict), at half: permission denied'],
  ])('%s names the error that decides', (words, reason) => {
    const top = tree('half/f', 'z');
    chmodSync(`${top}/half`, 0o444);
    expect(run(top, `-r ${words}`, { unprivileged: true })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(reason),
    });
  });

  test('opens no directory off the way', () => {
    const { stdout, stderr } = shell(
      tree('aside/f', 'way/f'),
      'strace -f -e trace=%file tsfind -r --why way/f',
    );
    expect(stdout).toBe('way/f: listed\n');
    // The command line has the name too, so only an open shows that the trace saw the search.
    expect(stderr).toMatch(/open.*["/]way\b.*O_DIRECTORY/);
    expect(stderr).not.toMatch(/aside/);
  });
});

inProcessUnderBothEngines('--why on random trees', ({ why }, { run }) => {
  test('exits with 0 exactly for what the search lists', async () => {
    const FLAGS = [
      '-G',
      '-L',
      '--unique',
      '-d 2',
      '--min-depth 2',
      '-E b',
      '--no-hidden',
      '--exclude-containing A',
      '--prune -m a',
      '--not -t l',
      '--limit 9',
      '--sort name',
    ];
    const name = fc.constantFrom('a', 'b', 'ab', 'A', '.o', 'a.o');
    const statuses = new Set();
    const agree = (items, rules, flags, offset) =>
      withTree([...items, ['root/.gitignore', rules]], async (top) => {
        const words = `root -r ${flags.join(' ')}`;
        const { lines } = run(top, words);
        const all = referenceWalk(`${top}/root`, { follow: true }).paths.map((path) =>
          path.slice(top.length + 1),
        );
        for (const path of [0, 1, 2, 3]
          .map((step) => all[(offset + step * 7) % all.length])
          .concat(lines.slice(-1))) {
          const { status, stdout } = await why(top, `${words} --why ${path}`);
          expect(status, stdout).toBe(lines.includes(path) ? 0 : 1);
          expect(stdout).not.toContain('no directory on the way');
          statuses.add(status);
        }
      });
    const drawn = [
      randomTree({ name, size: 30 }),
      ruleFile,
      fc.subarray(FLAGS, { maxLength: 4 }),
      fc.nat(99),
    ];
    await fc.assert(fc.asyncProperty(...drawn, agree), { ...seeded(25), endOnFailure: true });
    expect(statuses.size).toBe(2);
  });
});
