// Random trees, roots, mounts and flags under --extra-copies. The judge reads the real tree before and after.
import { linkSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { mountView, VIEWS } from '../support/mounts';
import { filesIn, memoryTree, populate, withTree } from '../support/tree';

const RUNS = Number(process.env.TEST_RUNS ?? 40);
const { constantFrom: among } = fc;
const FOLDERS = ['t', 't/a', 't/a/sub', 't/b', 't/b/a', 't/photos', 't/photos/2020'];
const TRASH = ['t/.Trash-1000/files', 't/a/#recycle', 't/photos/.snapshots/1'];
const CONTENTS = ['one', 'two', 'six', 'long'.repeat(35_000), `${'long'.repeat(34_999)}gone`];
const MOUNTS = { ...VIEWS, bind: 'mount --bind "$1" "$0"', 'named bindfs': 'bindfs "$1" "$0"' };

const file = fc.record({
  folder: among(...FOLDERS, ...TRASH),
  name: among('f.jpg', 'f (1).jpg', 'F.jpg', 'g.jpg', 'h.png'),
  contents: among(...CONTENTS),
  time: among(1000, 1000, 2000.5),
});
const someOf = (choices, minLength, maxLength) =>
  fc.uniqueArray(among(...choices), { minLength, maxLength });
const scenario = (paths) =>
  fc.record({
    files: fc.uniqueArray(file, {
      minLength: 8,
      maxLength: 24,
      selector: ({ folder, name }) => `${folder}/${name}`,
    }),
    hardLinkIn: among(...FOLDERS),
    roots: someOf(paths, 1, 3),
    keep: fc.oneof(fc.constant([]), someOf(paths.slice(1), 1, 2)),
    flags: among(
      '',
      '',
      '-U',
      '--reverse',
      '--sort time',
      '--sort name',
      '-e jpg',
      '-E sub',
      '--limit 3',
      '-a',
      '-j 1',
    ),
    action: among('--delete', '--move-to out', '--move-to OTHER'),
  });

function makeFiles(top, { files, hardLinkIn }) {
  const paths = files.map(({ folder, name }) => `${folder}/${name}`);
  populate(
    top,
    files.map(({ contents }, at) => [paths[at], contents]),
  );
  for (const [at, { time }] of files.entries()) utimesSync(`${top}/${paths[at]}`, time, time);
  linkSync(`${top}/${paths[0]}`, `${top}/${hardLinkIn}/hard.jpg`);
}

/** Each file's path, with its contents and time. */
function snapshot(top) {
  const paths = filesIn(`${top}/t`).map((path) => `t/${path}`);
  return new Map(
    paths.map((path) => [
      path,
      {
        contents: readFileSync(`${top}/${path}`, 'latin1'),
        time: statSync(`${top}/${path}`).mtimeMs,
      },
    ]),
  );
}

const isInTrash = (path) => TRASH.some((folder) => path.startsWith(folder));
const contentsOutsideTrash = (files) =>
  new Set([...files].filter(([path]) => !isInTrash(path)).map(([, { contents }]) => contents));
const only = (files, passes) => [...files].filter(([path]) => passes(path));

underBothEngines('--extra-copies with an action', ({ run }) => {
  /** `realPathOf` gives the path in the real tree. Returns the dry run's result, the run's, and the files that went. */
  function check(top, { roots, keep, flags, action }, realPathOf) {
    const other = memoryTree();
    const words = [
      ...roots,
      ...keep.flatMap((folder) => ['--keep', folder]),
      '-r --extra-copies',
      flags,
      action.replace('OTHER', other),
    ].join(' ');
    const before = snapshot(top);
    const foretold = run(top, `${words} --dry-run`);
    expect(snapshot(top)).toEqual(before);
    const result = run(top, words);
    const after = snapshot(top);

    expect(result.status).toBeLessThan(2);
    expect(contentsOutsideTrash(after)).toEqual(contentsOutsideTrash(before));
    const isSafe = (path) =>
      isInTrash(path) || keep.some((folder) => path.startsWith(`${realPathOf(folder)}/`));
    expect(only(after, isSafe)).toEqual(only(before, isSafe));
    expect(only(after, (path) => !before.has(path))).toEqual([]);

    const gone = only(before, (path) => !after.has(path));
    if (action !== '--delete') {
      const out = action.includes('OTHER') ? other : `${top}/out`;
      const moved =
        gone.length > 0 ? filesIn(out).map((path) => readFileSync(`${out}/${path}`, 'latin1')) : [];
      expect(moved.sort()).toEqual(gone.map(([, { contents }]) => contents).sort());
    }
    const announced = foretold.lines.map((path) =>
      realPathOf(posix.relative(top, posix.resolve(top, path))),
    );
    return { foretold, result, announced, gone: gone.map(([path]) => path) };
  }

  const ITEMS = [...FOLDERS.map((folder) => `${folder}/`), 'link -> t/a'];
  const throughLink = (path) => path.replace(/^link/, 't/a');

  test('on a local disk nothing is lost, and the dry run foretells the run', async () => {
    let removals = 0;
    const property = fc.asyncProperty(scenario([...FOLDERS, 'link']), (given) =>
      withTree(
        ITEMS,
        (top) => {
          makeFiles(top, given);
          const { foretold, result, announced, gone } = check(top, given, throughLink);
          expect(gone).toEqual(announced.sort());
          expect([foretold.status, result.status]).toEqual([0, 0]);
          removals += gone.length;
        },
        tmpdir(),
      ),
    );
    await fc.assert(property, { seed: 23, numRuns: RUNS, endOnFailure: true });
    expect(removals).toBeGreaterThan(RUNS / 2);
  });

  test('through mounts nothing is lost, and only what the dry run has shown goes', async (context) => {
    let removals = 0;
    const view = fc.record({
      type: among(...Object.keys(MOUNTS)),
      source: among('t', 't', 't/a', 't/photos'),
    });
    const property = fc.asyncProperty(
      scenario(['t', 'm', 'm', 'n', 't/a', 't/photos', 'link']),
      view,
      view,
      (given, m, n) =>
        withTree(
          ITEMS,
          (top) => {
            makeFiles(top, given);
            const unmounts = [];
            try {
              for (const [point, { type, source }] of Object.entries({ m, n }))
                unmounts.push(
                  mountView(context, MOUNTS[type], `${top}/${source}`, `${top}/${point}`),
                );
              const realPathOf = (path) =>
                throughLink(path).replace(/^m\b/, m.source).replace(/^n\b/, n.source);
              const { announced, gone } = check(top, given, realPathOf);
              expect(announced).toEqual(expect.arrayContaining(gone));
              removals += gone.length;
            } finally {
              for (const unmount of unmounts) unmount();
            }
          },
          tmpdir(),
        ),
    );
    await fc.assert(property, { seed: 23, numRuns: RUNS, endOnFailure: true });
    expect(removals).toBeGreaterThan(RUNS / 2);
  }, 1_200_000);
});
