// Classes, braces, roots in patterns, and large sets of patterns.
import { expect, test } from 'vitest';
import { inProcessUnderBothEngines } from '../support/in-process';
import { numbered, possible, tree, utf8 } from '../support/tree';

inProcessUnderBothEngines('patterns', ({ list, refusal }, command) => {
  test.each([
    ['-n [[:upper:]]*', 'Apple Über'],
    ['-n [![:lower:]]*', '9 Apple Über ٣'],
    ['-n [[:alpha:]]ber', 'Über über'],
    ['-n [[:digit:]]', '9 ٣'],
    ['-p [[:lower:]]*', 'pear x-y über'],
    ['-i -n [[:upper:]]ear', 'pear'],
    ['--regex ^\\p{Lu}', 'Apple Über'],
    ['--regex ^\\p{Lowercase}[pb]', 'über'],
    ['--regex ^\\p{L}pple', 'Apple'],
    ['--regex ^[[:upper:]9]', '9 Apple Über'],
    ['--regex x\\-y', 'x-y'],
    ['--regex ^[\\_\\-x]+y', 'x-y'],
    ['--regex (?i)^PEAR', 'pear'],
    ['-s --path-regex (?i)^PEAR', 'pear'],
    ['-n {ü,P,a}*', 'Apple Über über'],
  ])('%s keeps %s', async (words, names) => {
    const all = possible(...'9 Apple pear x-y Über über ٣'.split(' ').map(utf8));
    const expected = utf8(names)
      .split(' ')
      .filter((name) => all.includes(name));
    expect(await list(tree(...all), words)).toEqual(expected);
  });

  test.each([
    ['-E {b,c/z.h}', '-E b -E c/z.h'],
    ['-E {b/,z.h}', '-E b/ -E z.h'],
    ['-p {/a/b,./c/,c/z.h}', '-p /a/b -p ./c/ -p c/z.h'],
  ])('%s is %s', async (braced, apart) => {
    const top = tree('a/b/f', 'a/c/z.h', 'c/b', 'c/z.h');
    const expected = await list(top, `-r ${apart}`);
    expect(await list(top, `-r ${braced}`)).toEqual(expected);
    expect(expected).not.toEqual(await list(top, '-r'));
  });

  test.each([
    ['top -E top/skip', 'top/keep/f'],
    ['./top/ -E top/skip/', './top/keep/f'],
    ['top -E ./top/s*', 'top/keep/f'],
    ['top -E TOP/top/skip', 'top/keep/f'],
    ['-C top -E TOP/top/skip', 'keep/f'],
    ['-C top ../top -E ../top/skip', '../top/keep/f'],
    ['TOP/top -p TOP/top/keep/*', 'TOP/top/keep/f'],
    ['top -a -E top/skip', 'TOP/top/keep/f'],
    ['top -p top/k*/**', 'top/keep/f'],
    ['top [x] -p [x]/* -p top/keep/f', 'top/keep/f [x]/g'],
  ])('a pattern may begin with the root: %s', async (words, paths) => {
    const top = tree('top/keep/f', 'top/skip/f', '[x]/g');
    const filled = (text) => text.replaceAll('TOP', top);
    expect(await list(top, `-rf ${filled(words)}`)).toEqual(filled(paths).split(' '));
  });

  test('but not if the root holds its first segment', async () => {
    const top = tree('top/skip/f', 'top/top/skip/f', 'up/f', 'up/UP/f');
    expect(await list(top, 'top -rf -E top/skip')).toEqual(['top/skip/f']);
    expect(await list(top, 'up -rf -p up/f')).toEqual(['up/UP/f']);
  });

  test('thousands of patterns choose what each would', async () => {
    const top = tree(
      ...numbered(900, (n) => `d${n % 3}/IMG_${n}.${n % 7}x${n}`),
      utf8('d0/é.1x00001'),
    );
    const all = await list(top, '-rf');
    const odd = numbered(3000, (n) => n).filter((n) => n % 2);
    const expected = all.filter((path) => path.at(-1) % 2);
    const each = (flag, spell) => odd.flatMap((n) => [flag, spell(n)]);
    for (const words of [
      each('-e', (n) => `${n % 7}X${n}`),
      each('-n', (n) => `*x${n}`),
      each('-n', (n) => `?*.?x${n}*`),
      each('-m', (n) => `x${n}`),
      each('-p', (n) => `d?/*${n}`),
    ]) {
      expect(await list(top, ['-rf', ...words]), words[1]).toEqual(expected);
    }
    const others = all.filter((path) => !expected.includes(path));
    expect(await list(top, ['-rf', ...each('-E', (n) => `*.[0-6]x${n}`)])).toEqual(others);
    expect(await list(top, ['-rf', ...odd.flatMap((n) => ['--not', '-n', `*${n}`])])).toEqual(
      others,
    );
    expect(await list(top, '-rf -n img_{00001..09999}.0*')).toHaveLength(128);
  });

  test('braces that make too much text are refused', async () => {
    expect(await refusal(`-n {1..10000}${'a'.repeat(400)}`)).toMatch(
      /more than 1000000 characters/,
    );
    expect(await refusal(`-E {{1..5000},{1..5000}}${'a'.repeat(100)}`)).toMatch(
      /more than 1000000 characters/,
    );
    expect(command.list(tree('7aa', 'b'), '-n {1..10000}aa')).toEqual(['7aa']);
  });
});
