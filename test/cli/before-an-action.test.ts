import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repositoryAt } from '../support/git';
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
