import { chmodSync, existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repositoryAt } from '../support/git';
import { openScreen } from '../support/screen';
import { slashed } from '../support/system';
import { filesIn, tree } from '../support/tree';

underBothEngines('a safeguard that a flag would swallow', ({ shell, list }) => {
  test.each([
    '-E $K --dry-run --delete',
    '--delete -rfE $K --confirm',
    '--not -m $K --dry-run -X rm',
    '--exclude-containing $K --dry-run -x rm',
    '-x $K --confirm rm',
  ])('is a usage error: %s', (words) => {
    const top = tree('p/a');
    expect(shell(top, `K=; tsfind p -rf ${words}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/would take --\S+ as its value; is a variable empty\?/),
    });
    expect(filesIn(top)).toEqual(['p/a']);
  });

  test('is a value after =, and in a search without an action', () => {
    const top = tree('--dry-run', 'a');
    expect(list(top, '-E --dry-run')).toEqual(['a']);
    list(top, '-f --exclude=--dry-run --delete');
    expect(filesIn(top)).toEqual(['--dry-run']);
  });
});

underBothEngines('an ignore file that cannot be read', ({ run }) => {
  const FILES = ['out/a.jpg', 'repo/keep/a.jpg', 'repo/sub/keep/a.jpg'];
  const photosLeft = (ignoreFile, words) => {
    const top = tree(...repositoryAt('repo'), ...FILES, [ignoreFile, 'keep/']);
    chmodSync(`${top}/${ignoreFile}`, 0);
    expect(
      run(top, `-rG -e jpg ${words}`, { unprivileged: true, env: gitEnvironment(top) }),
    ).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(
        /^tsfind: .*: permission denied; without its rules, all in .* is left alone\n$/,
      ),
    });
    return filesIn(top).filter((path) => FILES.includes(path));
  };

  test.each([
    ['repo/.gitignore', '--delete'],
    ['repo/.gitignore', 'out repo/sub --delete'],
    ['repo/.gitignore', '-X rm'],
    ['repo/.ignore', '-x rm'],
    ['repo/.git/info/exclude', '--delete'],
    ['home/.config/git/ignore', '--delete'],
  ])('%s protects all below it from %s', (ignoreFile, words) => {
    expect(photosLeft(ignoreFile, words)).toEqual(FILES.slice(1));
  });

  test('it protects nothing above it', () => {
    expect(photosLeft('repo/sub/.gitignore', '--delete')).toEqual(['repo/sub/keep/a.jpg']);
  });
});

underBothEngines('a doubtful line', ({ engine, shell }) => {
  const makeTree = () =>
    tree('keep/a.jpg', 'logs/b/c.txt', 'cache/CACHEDIR.TAG', '.config/d', ['rules', 'keep']);

  test.each([
    [
      "-rf -E 'keep|other'",
      "--exclude 'keep|other': alternatives go in braces; write '{keep,other}'",
    ],
    ["-rf --not -m '*.jpg'", "--match '*.jpg': this is plain text; write --name '*.jpg'"],
    [
      "-rf --not '(' -e 'jpg|png' ')'",
      "--ext 'jpg|png': commas separate extensions; write jpg,png",
    ],
    [
      "-rf --not -p '*/b/*'",
      "--path '*/b/*': * stands for one level only; for any depth, write '**/b/*'",
    ],
    [
      "-rf -E '*/keep'",
      "--exclude '*/keep': * stands for one level only; for any depth, write '**/keep'",
    ],
    ['-rf -E logs//b', '--exclude logs//b: no path has an empty or "." segment; write logs/b'],
    ["-rf -E '~/keep'", "--exclude '~/keep': the shell has not expanded the ~"],
    ['logs -rf -E ../keep', '--exclude ../keep: no path below a root has a ".." segment'],
    ['-rf old logs', 'old is a root here, and does not exist; to search for it, write --match old'],
    [
      '-r -e txt . logs',
      '. is a root here, not a pattern, so the working directory is searched too',
    ],
    ['* -rf -E keep', 'keep is excluded by "keep" (--exclude), but no exclusion applies to a root'],
    [
      './*/ -rf -E keep/',
      './keep/ is excluded by "keep/" (--exclude), but no exclusion applies to a root',
    ],
    [
      '*/* -rf -E logs/b',
      'logs/b is excluded by "logs/b" (--exclude), but no exclusion applies to a root',
    ],
    [
      '* -rf --ignore-file rules',
      'keep is ignored by "keep" (rules, line 1), but no exclusion applies to a root',
    ],
    [
      'logs .config -rf --no-hidden',
      '.config begins with a dot (--no-hidden), but no exclusion applies to a root',
    ],
    [
      '* -rf --exclude-containing CACHEDIR.TAG',
      'cache holds CACHEDIR.TAG (--exclude-containing), but no exclusion applies to a root',
    ],
    [
      'logs logs/b -rf -E b/c.txt',
      '--exclude b/c.txt may miss what is in logs/b, which is a root of its own',
    ],
    ['logs -rf -E $K --keep keep', '--exclude takes --keep as its value; is a variable empty?'],
    ['logs -rf \u2014dry-run', '\u2014dry-run is read as a root, not as a flag'],
  ])('is named once, before the first action, and a script goes on: %s', (words, doubt) => {
    const top = makeTree();
    const { stdout } = shell(top, `K=; tsfind ${words} -x sh -c 'echo acted; rm "$0"' 2>&1 | cat`);
    const lines = Buffer.from(stdout, 'latin1').toString().split('\n');
    expect(lines[0]).toBe(`tsfind: ${doubt}`);
    expect(lines.lastIndexOf(lines[0])).toBe(0);
    expect(lines).toContain('acted');
    expect(filesIn(top).length).toBeLessThan(5);
  });

  test.each([
    "-rf -E keep -E '*/' --flat",
    "logs keep -rf --not -p '**/b/*'",
    './ logs -rf --no-hidden',
    "-rf -E '~$*' -E -x.txt",
    '../top -rf -E ../top/keep',
  ])('this one is not: %s', (words) => {
    const top = `${tree('top/logs/a', 'top/keep/b', 'top/c')}/top`;
    expect(shell(top, `tsfind ${words} --delete`)).toMatchObject({ status: 0, stderr: '' });
    expect(filesIn(top).length).toBeLessThan(3);
  });

  test('so is a trash folder that the shell has made the first root', () => {
    const top = tree(['#recycle/a', 'photo'], ['photos/a', 'photo']);
    expect(shell(top, 'tsfind * -r --extra-copies --delete --dry-run').stderr).toBe(
      'tsfind: #recycle holds trash, and its files would stay in place of those in later roots\n',
    );
  });

  test.each(['--delete', '--move-to ../out', '-X rm'])(
    'a terminal is asked before %s, and Enter means no',
    async (action) => {
      const top = `${tree('top/keep/a', 'top/other/b')}/top`;
      const screen = await openScreen(engine, top);
      const line = `clear; tsfind * -rf -E keep ${action}`;
      const doubt =
        'tsfind: keep is excluded by "keep" (--exclude), but no exclusion applies to a ro\not';
      for (const key of ['Enter', 'C-d']) {
        screen.enter(`${line} || echo refused ${key}`);
        await screen.shows(/Go on\? \[y\/N\]$/);
        screen.press(key);
        await screen.shows(`${doubt}\nGo on? [y/N]\ntsfind: nothing was done\nrefused ${key}\n$`);
        expect(filesIn(top)).toHaveLength(2);
      }
      screen.enter(`${line} && echo done`);
      await screen.shows(/Go on\? \[y\/N\]$/);
      screen.press('y', 'Enter');
      await screen.shows(/\ndone\n\$$/);
      expect(filesIn(top)).toEqual([]);
    },
  );

  test.each(['--dry-run', '</dev/null', '2>log'])('with %s it is not asked', async (words) => {
    const top = tree('keep/a');
    const screen = await openScreen(engine, top);
    screen.enter(`tsfind * -rf -E keep --delete ${words}; echo status $?`);
    await screen.shows(/\nstatus 0/);
    expect(screen.text()).not.toContain('Go on?');
    if (words === '--dry-run') expect(screen.text()).toContain('\nkeep/a\n');
    expect(existsSync(`${top}/keep/a`)).toBe(words === '--dry-run');
  });
});

underBothEngines('a dry run names each exclusion that excluded nothing', ({ run }) => {
  test.each([
    ['-E nothing', '--exclude nothing excluded nothing'],
    ['-E keep', '--exclude keep excluded nothing: Keep differs only in letter case'],
    [
      '-E Keep,raw',
      "--exclude Keep,raw excluded nothing: a comma parts patterns only in braces; write '{Keep,raw}'",
    ],
    [
      '-E trip[2020]',
      "--exclude 'trip[2020]' excluded nothing: brackets in a name need a backslash; write 'trip\\[2020\\]'",
    ],
    [
      '-E ~/Keep',
      "--exclude '~/Keep' excluded nothing: the shell has not expanded the ~; write HOME/Keep",
    ],
    ['--exclude-containing .keep', '--exclude-containing .keep excluded nothing'],
  ])('%s', (words, message) => {
    const top = tree('Keep/a', 'raw/b', 'trip[2020]/c', 'used/d', 'marked/.mark');
    const line = `-rf -E used/ -E *.none -E b --exclude-containing .mark ${words} --dry-run --delete`;
    const { status, stderr } = run(top, line, { env: { HOME: top, USERPROFILE: top } });
    const messages = stderr
      .replaceAll(top, 'HOME')
      .split('\n')
      .filter((each) => each.includes('excluded nothing'));
    expect(status).toBe(0);
    expect(messages.sort()).toEqual(
      ["tsfind: --exclude '*.none' excluded nothing", `tsfind: ${slashed(message)}`].sort(),
    );
  });
});
