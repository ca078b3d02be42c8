import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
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
