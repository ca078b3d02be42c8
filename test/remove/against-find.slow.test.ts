// --delete on random trees. Each search runs on two copies, and GNU find removes from the second.
import { chmodSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { split, underBothEngines } from '../support/command';
import { oddName, randomTree, referenceWalk, seeded } from '../support/reference';
import { raw, withTree } from '../support/tree';

const { constantFrom: among } = fc;
const name = fc.oneof(among('a', 'b', 'a.o', 'b.o', 'skip'), oddName);

// Our words, and find's.
const filter = among(
  ['-n *', '-true'],
  ['-f', '-type f'],
  ['-e o', '-name ?*.o'],
  ['--empty', '-empty'],
  ['--empty --dirs-only', '-empty -type d'],
  ['--empty --not -n a', '-empty ! -name a'],
  ['--empty --dirs-only --or -t l --or -e o', '( -empty -type d -o -type l -o -name ?*.o )'],
  ['--not ( -n a --or -t d )', '! ( -name a -o -type d )'],
);
const OUTSIDE_SKIP = '! -name skip ! -path */skip/*';
const scope = among(
  ['', ''],
  ['-E skip', OUTSIDE_SKIP],
  ['--ignore-file rules', OUTSIDE_SKIP],
  ['-G', OUTSIDE_SKIP],
  ['-d 2', '-maxdepth 2'],
  ['--min-depth 2', '-mindepth 2'],
);
const setting = fc.record({
  first: randomTree({ name, size: 40 }),
  second: fc.option(randomTree({ name, size: 15 }), { freq: 2 }),
  filter,
  scope,
  // Unreadable and read-only directories, by their number.
  modes: fc.array(fc.tuple(fc.nat(), among(0o000, 0o555)), { maxLength: 2 }),
});

function itemsOf({ first, second }) {
  const others = second?.map((item) => item.replace('root', 'other')) ?? [];
  // A file is empty unless its name is a.
  const filled = [...first, ...others].map((item) =>
    /^[^>]*\/a$/.test(item) ? [item, 'text'] : item,
  );
  const ruleFiles = ['rules', 'root/.ignore', 'other/.ignore'];
  return [...ruleFiles.map((path) => [path, 'skip\n']), ...filled];
}

function withModes(top, { first, modes }, work) {
  const directories = first.slice(1).filter((item) => item.endsWith('/'));
  const changes = modes
    .map(([number, mode]) => [directories[number % directories.length], mode])
    .filter(([path]) => path)
    .sort(([a], [b]) => b.length - a.length);
  for (const [path, mode] of changes) chmodSync(raw(`${top}/${path}`), mode);
  const result = work();
  for (const [path] of changes.reverse()) {
    try {
      chmodSync(raw(`${top}/${path}`), 0o755);
    } catch (error) {
      expect(error.code).toBe('ENOENT');
    }
  }
  return result;
}

const pathsIn = (top) => referenceWalk(top).paths.map((path) => path.slice(top.length + 1));

underBothEngines('--delete against find', ({ run, spawn }) => {
  test('leaves what find leaves, and removes only what was listed or foreseen', async () => {
    const seen = { removed: 0, emptied: 0, failures: 0 };
    const options = { unprivileged: true, env: { LC_ALL: 'C' } };

    async function agrees(given) {
      const roots = given.second ? 'root other' : 'root';
      const ours = `${roots} -rs0 ${given.scope[0]} ${given.filter[0]}`;
      const finds = `find ${roots} -mindepth 1 ${given.scope[1]} ${given.filter[1]} -delete`;
      const expected = await withTree(itemsOf(given), (top) => {
        withModes(top, given, () => spawn(top, split(finds), options));
        return pathsIn(top);
      });

      await withTree(itemsOf(given), (top) => {
        const before = pathsIn(top);
        const [listed, foreseen, real] = withModes(top, given, () =>
          ['', '--delete --dry-run', '--delete'].map((action) =>
            run(top, `${ours} ${action}`, options),
          ),
        );
        const after = pathsIn(top);
        expect(after, ours).toEqual(expected);
        expect(real.stdout).toBe('');
        expect(real.status, real.stderr).toBe(real.stderr ? 1 : 0);

        const removed = before.filter((path) => !after.includes(path));
        const emptied = removed.filter((path) => !listed.lines.includes(path));
        expect(foreseen.lines).toEqual(expect.arrayContaining([...removed, ...listed.lines]));
        if (real.status === 0) expect(foreseen.lines.toSorted()).toEqual(removed.sort());
        if (!ours.includes('--empty')) expect(emptied).toEqual([]);
        seen.removed += removed.length;
        seen.emptied += emptied.length;
        seen.failures += real.status;
      });
    }
    await fc.assert(fc.asyncProperty(setting, agrees), {
      ...seeded(40),
      endOnFailure: true,
    });
    expect(seen.removed).toBeGreaterThan(50);
    expect(seen.emptied).toBeGreaterThan(2);
    expect(seen.failures).toBeGreaterThan(2);
  });
});
