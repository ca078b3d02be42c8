// Random trees with random rule files, with git as the judge.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { gitEnvironment, ignorableName, repositoryAt, ruleFile } from '../support/git';
import { randomTree, remembered, seeded } from '../support/reference';
import { needs } from '../support/system';
import { MEMORY, raw, sharedTree } from '../support/tree';

const repository = fc.record({
  items: randomTree({ name: ignorableName, size: 40 }),
  rules: fc.array(fc.tuple(fc.nat(), ruleFile), { minLength: 1, maxLength: 4 }),
  outside: fc.tuple(ruleFile, ruleFile),
  ignoreCase: fc.constantFrom(false, false, false, true),
});

function itemsOf({ items, rules, outside, ignoreCase }) {
  const directories = items.filter((item) => item.endsWith('/') && !item.includes(' -> '));
  return [
    ...items,
    ...repositoryAt('root'),
    ['root/.git/config', `[core]\nexcludesFile = ../global\nignoreCase = ${ignoreCase}\n`],
    ['global', outside[0]],
    ['root/.git/info/exclude', outside[1]],
    ...rules.map(([place, text], at) => [
      `${directories[at && place % directories.length]}.gitignore`,
      text,
    ]),
  ];
}

const drawn = fc.sample(repository, seeded(300));
const inFolder = (folder) => (item) =>
  Array.isArray(item) ? [`${folder}/${item[0]}`, item[1]] : `${folder}/${item}`;
const shared = sharedTree(
  drawn.flatMap((one, number) => itemsOf(one).map(inFolder(number))),
  MEMORY,
);

/** The roots come in one text, with NULs between them. */
const listedByGit = remembered((roots) => {
  const script = `while IFS= read -rd '' root; do
    git -C "$root" ls-files -z --others --exclude-standard | ROOT=$root perl -0pe 's|^|$ENV{ROOT}/|'; done`;
  const env = { ...gitEnvironment(shared.top), LC_ALL: 'C' };
  return commandFor('').shell(shared.top, script, { env, input: raw(`${roots}\0`) });
});

underBothEngines('against git', ({ list }) => {
  test('300 random repositories list as git does, from the top and from below', () => {
    needs('unix');
    const { top } = shared;
    const env = gitEnvironment(top);
    // One search takes all the roots, since starting the command is what takes the time.
    const agree = (roots) => {
      const input = raw(roots.join('\0'));
      const judge = listedByGit(roots.join('\0'));
      expect(judge.stderr).toBe('');
      const ours = list(top, '-r0 -G -t f -t l --roots-from -', { env, input });
      const [found, judged] = [new Set(ours), new Set(judge.lines)];
      expect({
        extra: ours.filter((path) => !judged.has(path)),
        missing: judge.lines.filter((path) => !found.has(path)),
      }).toEqual({ extra: [], missing: [] });
      return ours;
    };

    const kept = agree(drawn.map((_, number) => `${number}/root`));
    // For each repository, the deepest directory that is known not to be ignored itself.
    const byDepth = kept.toSorted((a, b) => a.split('/').length - b.split('/').length);
    const deepest = new Map(
      byDepth.map((path) => [path.split('/')[0], path.slice(0, path.lastIndexOf('/'))]),
    );
    agree([...deepest.values()]);
    const everything = list(top, '-r0 -t f -t l -E .git -E global');
    expect(kept.length / everything.length).toBeGreaterThan(0.2);
    expect(kept.length / everything.length).toBeLessThan(0.8);
  });
});
