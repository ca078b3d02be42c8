import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('exclusions', ({ list }) => {
  const ITEMS = ['.h/1', 'a/out', 'b/TAG', 'out/2'];

  test.each([
    ['-E out', '.h .h/1 a b b/TAG'],
    ['-E out/', '.h .h/1 a a/out b b/TAG'],
    ['-E /out -E .*', 'a a/out b b/TAG'],
    ['-E */out -E OUT -E {b,.h}', 'a out out/2'],
    ['-E OUT -i -f', '.h/1 b/TAG'],
    ['--no-hidden --min-depth 2', 'a/out b/TAG out/2'],
    ['--exclude-containing TAG --exclude-containing 1', 'a a/out out out/2'],
    ['.h b --no-hidden --exclude-containing TAG -E b', '.h/1 b/TAG'],
    ['--prune -n out --or -n 2', 'a/out out'],
    ['--prune --min-depth 0', '.'],
  ])('%s', (words, expected) => {
    expect(list(tree(...ITEMS), `-r ${words}`).join(' ')).toBe(expected);
  });

  test('an absolute exclusion may give the real path of a root that is a link', () => {
    const top = tree('real/a', 'real/b', 'link -> real');
    expect(list(top, ['link', '-E', `${top}/real/a`])).toEqual(['link/b']);
  });

  test.each(['-E locked', '--exclude-containing TAG', '--prune'])(
    '%s opens nothing that it bars',
    (words) => {
      const top = tree('locked/TAG', 'other');
      chmodSync(`${top}/locked`, 0o111);
      expect(
        list(top, `-rf ${words} ${words === '--prune' ? '-t d' : ''}`, { unprivileged: true }),
      ).toEqual(words === '--prune' ? ['locked', 'other'] : ['other']);
    },
  );
});
