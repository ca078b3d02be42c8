// Which directories a search by --path opens.
import { chmodSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { randomTree, seeded } from '../support/reference';
import { tree, withTree } from '../support/tree';

const { constantFrom: among } = fc;
const name = among('a', 'b', 'A', 'ab', 'root', 'a.c');
const glob = fc
  .tuple(
    fc.array(among('a', 'b', 'A', 'root', '*', '**', 'a*', '?', '[ab]', '{a,b/a}', '*.c'), {
      minLength: 1,
      maxLength: 4,
    }),
    among('', '', '', '/'),
  )
  .map(([segments, end]) => segments.join('/') + end);
const term = fc.oneof(
  { weight: 6, arbitrary: glob.map((pattern) => `-p ${pattern}`) },
  { weight: 1, arbitrary: glob.map((pattern) => `--not -p ${pattern}`) },
  { weight: 1, arbitrary: among('-t d', '-n a*', '--empty') },
);
const some = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
const search = fc.record({
  filters: some(some(term).map((terms) => terms.join(' '))).map((sets) => sets.join(' --or ')),
  roots: among('root', 'root', '-C root', 'root root/a', 'root/b root'),
  flags: fc.subarray(['-L', '-i', '--prune', '--min-depth 2', '--children-first'], {
    maxLength: 2,
  }),
});

inProcessUnderBothEngines('pruning', ({ run }) => {
  test('never changes a result', async () => {
    let listed = 0;
    const agree = (items, searches) =>
      withTree(items, async (top) => {
        for (const { filters, roots, flags } of searches) {
          const words = `${roots} -r ${flags.join(' ')} ${filters}`;
          // This alternative matches nothing, but the planner cannot know, and so prunes nothing.
          const { lines } = await run(top, `${words} --or --regex ^$`);
          expect((await run(top, words)).lines, words).toEqual(lines);
          listed += lines.length;
        }
      });
    const searches = fc.array(search, { minLength: 20, maxLength: 20 });
    await fc.assert(fc.asyncProperty(randomTree({ name, size: 120 }), searches, agree), {
      ...seeded(15),
      endOnFailure: true,
    });
    expect(listed).toBeGreaterThan(500);
  });
});

underBothEngines('a search by path', ({ run }) => {
  const directoriesRead = ({ stderr }) => Number(/directories=(\d+)/.exec(stderr)[1]);

  test.each([
    ['-p src/**/*.ts', 3],
    ['-p src/*.ts', 2],
    ['-p SRC/*.ts -i', 2],
    ['-p s*/a/*.ts -S 0', 3],
    ['-p src/*.ts --or -p doc/*', 3],
    ['-p {src,doc}/* --not -p src/a', 3],
  ])('%s reads %i directories, and none that cannot be read', (words, count) => {
    const top = tree('src/a/b.ts', 'src/c.ts', 'doc/x/y', 'pgdata/base/');
    chmodSync(`${top}/pgdata`, 0);
    const result = run(top, `-r --stats ${words}`, { unprivileged: true });
    expect({ status: result.status, directories: directoriesRead(result) }).toEqual({
      status: 0,
      directories: count,
    });
    expect(result.lines).not.toEqual([]);
  });

  test.each(['-p src/* --or -e c', '--not -p src/*', '-p **/c.ts', '-p src/* --unique'])(
    '%s must read everything',
    (words) => {
      expect(directoriesRead(run(tree('src/c.ts', 'doc/x/y'), `-r --stats ${words}`))).toBe(4);
    },
  );

  test('--why names the directory that is not opened', () => {
    expect(run(tree('src/c.ts', 'doc/y'), '-r -p src/* --why doc/y')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/not listed: doc .*--path/),
    });
  });
});
