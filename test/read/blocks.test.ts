// Trees that span many blocks.

import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { referenceWalk, remembered } from '../support/reference';
import { numbered, possible, sharedTree } from '../support/tree';

const shared = sharedTree([
  ...numbered(9000, (n) => `-t/${n % 7}/${n % 5}/${n % 3 ? 'f' : `d${n}/`}${n}.${'ch'[n % 2]}`),
  ...numbered(5000, (n) => `-t/3/wide/${n}`),
  ...numbered(600, (n) => `-t/4/long/${n}${'x'.repeat(200)}/f.c`),
  `-t/5/${'d/'.repeat(300)}f.c`,
  ...possible('-t/2/2/up -> ../..'),
  '-t/6/0/skip/inside.c',
]);

const inTreeOrder = remembered((root) =>
  referenceWalk(root).paths.map((path) => `.${path.slice(root.length)}`),
);
const foundByFind = remembered((words) =>
  commandFor('')
    .shell(shared.top, `set -f; find . -mindepth 1 ${words.replace(/[()]/g, '\\$&')}`)
    .lines.sort(),
);

underBothEngines('blocks', ({ list }) => {
  test.each(['-j 1', '-j 2', '-j 16'])('the order holds across blocks with %s', (workers) => {
    expect(list(shared.top, `-r ${workers}`)).toEqual(inTreeOrder(shared.top));
  });

  test.each([
    ['-e c', '-name *.c'],
    ['-E skip -E d00*', '-name skip -prune -o -name d00* -prune -o -print'],
    ['-d 4 --min-depth 3', '-mindepth 3 -maxdepth 4'],
    ['-n d*3 --prune', '-name d*3 -prune'],
    ['-n d*3 -n wid? -t d --prune', '( -name d*3 -o -name wid? ) -type d -prune'],
    ['-E skip -S 0', '-name skip -prune -o -type f -print'],
    ['--path=-t/1/*/*.h', '-regex ./-t/1/[^/]*/[^/]*[.]h'],
  ])('%s lists what find does', (ours, finds) => {
    const lines = foundByFind(finds);
    expect(lines.length).toBeGreaterThan(100);
    expect(list(shared.top, `-r ${ours}`).sort()).toEqual(lines);
  });

  test.each(['-j 1', '-j 16'])('children come first across blocks with %s', (workers) => {
    // A segment that sorts after every name puts a directory after its contents.
    const key = (path) => `${path.replaceAll('/', '\0')}\0\uffff`;
    const expected = inTreeOrder(shared.top).toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
    expect(list(shared.top, `-r --children-first ${workers}`)).toEqual(expected);
    expect(list(shared.top, `-r --children-first -n d* --newer 1d ${workers}`)).toEqual(
      expected.filter((path) => /\/d[^/]*$/.test(path)),
    );
  });

  test('the natural order holds across blocks', () => {
    const key = (path) => path.replaceAll('/', '\0').replace(/\d+/g, (run) => run.padStart(9, '0'));
    const expected = inTreeOrder(shared.top).toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
    expect(list(shared.top, '-r --sort natural')).toEqual(expected);
  });

  test('unsorted, a directory still comes before its contents', () => {
    const seen = new Set(['.']);
    const early = list(shared.top, '-rU -E skip --newer 1d').filter(
      (path) => !seen.add(path).has(path.slice(0, path.lastIndexOf('/'))),
    );
    expect({ early, many: seen.size > 15_000 }).toEqual({ early: [], many: true });
  });
});
