import { chmodSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { mergeShards, OptionError, scan } from 'tsfind';
import { expect, test } from 'vitest';
import { inProcessUnderBothEngines } from '../support/in-process';
import { oddName, randomTree, seeded } from '../support/reference';
import { asPrinted, slashed } from '../support/system';
import { numbered, raw, tree, utf8, withTree } from '../support/tree';

const { constantFrom: among } = fc;
const name = fc.oneof(among('a', 'b', 'a.c', 'a-', '-a', '+'), oddName);
const setting = fc.record({
  // The directory to run in, and the root.
  place: among(['', 'root'], ['root', ''], ['root', '.'], ['', 'root -a']),
  depths: among('-r', '-r', '', '-d 2', '-d 3', '--min-depth 0', '--min-depth 3'),
  filters: among(
    '',
    '',
    '-f',
    '-m a --or --empty',
    '-p */a/**',
    '-E b',
    '-m b --prune',
    '-L',
    '-G',
    '--no-hidden -S 0',
  ),
  count: fc.integer({ min: 1, max: 6 }),
  depth: fc.integer({ min: 1, max: 4 }),
});
const shardsOf = (count) => numbered(count, (number) => `${Number(number) + 1}/${count}`);
const linesOf = (text) => text.split('\n').filter(Boolean).sort();

inProcessUnderBothEngines('shards', ({ run, list, refusal, why }, command) => {
  test('share nothing, and merge to the whole search', async () => {
    let listed = 0;
    const addUp = (items, settings) =>
      withTree([...items, ['root/.ignore', 'a.c'], 'out/'], async (top) => {
        for (const [round, { place, depths, filters, count, depth }] of settings.entries()) {
          const [cwd, words] = [`${top}/${place[0]}`, `${place[1]} ${depths} ${filters} -0`];
          const whole = await run(cwd, words);
          const parts = [];
          for (const shard of shardsOf(count))
            parts.push(await run(cwd, `${words} --shard ${shard} --shard-depth ${depth}`));
          expect(parts.flatMap(({ lines }) => lines).sort(), words).toEqual(whole.lines.toSorted());
          expect(linesOf(parts.map(({ stderr }) => stderr).join(''))).toEqual(
            linesOf(whole.stderr),
          );

          const files = parts.map(({ lines }, number) => {
            writeFileSync(
              `${top}/out/${number}`,
              raw(lines.map((line) => `${asPrinted(line)}\0`).join('')),
            );
            return `${top}/out/${number}`;
          });
          expect([...mergeShards(files)].map((path) => slashed(path.toString('latin1')))).toEqual(
            whole.lines,
          );
          // A sample goes through the real command too.
          if (round === 0)
            expect(command.run(top, ['--merge', ...files]).stdout).toBe(
              command.run(cwd, words).stdout,
            );
          listed += whole.lines.length;
        }
      });
    // A binary takes a process for each shard.
    const rounds = process.env.TEST_BIN ? 3 : 12;
    const settings = fc.array(setting, { minLength: rounds, maxLength: rounds });
    await fc.assert(fc.asyncProperty(randomTree({ name, size: 60 }), settings, addUp), {
      ...seeded(10),
      endOnFailure: true,
    });
    expect(listed).toBeGreaterThan(200);
  });

  // Shards of different releases may run side by side, so these numbers must never change.
  test.each([
    ['a', 4, 716],
    ['a/b', 3, 843],
    ['a/b/c/d', 3, 843],
    ['home/ann/notes.txt', 2, 178],
    ['café/日本/x', 8, 80],
  ])('%s is dealt to shard %d of 8 and %d of 1000', async (path, ofEight, ofThousand) => {
    const top = tree(utf8(path));
    for (const shard of [`${ofEight}/8`, `${ofThousand}/1000`])
      expect(await list(top, `-rf --shard ${shard}`)).toEqual([utf8(path)]);
  });

  test('each error is reported by one shard', () => {
    const top = tree('a/', 'b/c/', 'b/d/e/', 'f/.ignore', 'g/h/.ignore', 'i/j');
    for (const path of ['a', 'b/c', 'b/d/e', 'f/.ignore', 'g/h/.ignore'])
      chmodSync(`${top}/${path}`, 0);
    chmodSync(`${top}/i`, 0o444);
    const errorsOf = (words) =>
      command.run(top, `. missing -rGl ${words}`, { unprivileged: true }).stderr;
    const whole = linesOf(errorsOf(''));
    expect(whole).toHaveLength(8);
    expect(
      linesOf(
        shardsOf(3)
          .map((shard) => errorsOf(`--shard ${shard}`))
          .join(''),
      ),
    ).toEqual(whole);
  });

  test.each([
    ['a a/x a/x/y/f a/g', 'a a/g a/x a/x/y a/x/y/f a/x/z'],
    ['a/x/y/f a/x/y/.. a', 'a a/g a/x/y/.. a/x/y/../y a/x/y/../z a/x/y/f'],
    ['. a/x/y', '. ./a ./a/g ./a/x ./a/x/y ./a/x/z a/x/y/f'],
  ])('roots inside roots are listed once: %s', async (roots, paths) => {
    const top = tree('a/g', 'a/x/y/f', 'a/x/z');
    const words = `${roots} --min-depth 0`;
    const parts = [];
    for (const shard of shardsOf(7)) parts.push(...(await list(top, `${words} --shard ${shard}`)));
    expect(parts.sort()).toEqual((await list(top, words)).sort());
    expect(parts).toEqual(paths.split(' '));
  });

  test('a shard opens no directory of another', () => {
    const top = tree(...numbered(20, (n) => `top/${n}/sub/file`));
    const directories = shardsOf(2).map((shard) =>
      Number(/directories=(\d+)/.exec(command.run(top, `-r --stats --shard ${shard}`).stderr)[1]),
    );
    // Both read the root and `top`.
    expect(directories[0] + directories[1]).toBe(40 + 2 * 2);
  });

  test.each([
    ['a/b/c', 'a/b belongs to shard 3/8'],
    ['a', 'it belongs to shard 4/8'],
  ])('--why names the shard of %s', async (path, reason) => {
    expect((await why(tree('a/b/c'), `-r --shard 1/8 --why ${path}`)).stdout).toContain(reason);
  });

  test.each([
    ...['0/4', '5/4', '1/0', '3', '1/2/3', '-1/2', 'a/b', '1.5/2'].map((shard) => [
      `--shard ${shard}`,
      'expected I/N',
    ]),
    ['--shard 1/99999999999', 'from 1 to 2147483647'],
    ['--shard 1/2 --shard-depth 0', 'of 1 or more'],
    ['--shard-depth 3', 'needs --shard'],
    ...['--unique', '--duplicates', '--extra-copies', '--delete'].map((flag) => [
      `no-such-root -f --shard 1/2 ${flag}`,
      `cannot be used with ${flag}`,
    ]),
  ])('refuses %s', async (words, message) => {
    expect(await refusal(words)).toContain(message);
  });
});

test('the library checks a shard too', async () => {
  expect(() => scan().shard(3, 2)).toThrow(OptionError);
  expect(() => scan().unique().shard(1, 2)).toThrow(OptionError);
  await expect(scan().shard(1, 2).duplicates()).rejects.toThrow(OptionError);
});
