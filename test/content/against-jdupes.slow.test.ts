// Random trees with hard links, links, and files that differ in one byte.
import { createHash } from 'node:crypto';
import { linkSync, lstatSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { oddName, randomTree, referenceWalk, seeded } from '../support/reference';
import { raw, withTree } from '../support/tree';

/** Around each size at which the way of reading changes. */
const SIZES = [0, 1, 4096, 4097, 69_633, 131_072, 131_073, 400_000];
/** Where a file may differ from the others of its size, as a share of that. */
const PLACES = [undefined, undefined, 0, 0.3, 0.31, 0.5, 0.9, 1];

const content = fc.record({
  size: fc.nat(),
  places: fc.array(fc.constantFrom(...PLACES), { maxLength: 2 }),
  isHardLinked: fc.constantFrom(false, false, false, true),
});
const setting = fc.record({
  items: randomTree({ name: oddName, size: 70 }),
  sizes: fc.array(fc.constantFrom(...SIZES), { minLength: 1, maxLength: 3 }),
  contents: fc.array(content, { minLength: 70, maxLength: 70 }),
});

function withFiles({ items, sizes, contents }, use) {
  const linked = [];
  const filled = items.map((item, number) => {
    if (item.endsWith('/') || item.includes(' -> ')) return item;
    const { size, places, isHardLinked } = contents[number % contents.length];
    const bytes = Buffer.alloc(sizes[size % sizes.length], 'tsfind');
    for (const place of places)
      if (place !== undefined) bytes[Math.floor(place * (bytes.length - 1))] = 0;
    if (isHardLinked) linked.push(item);
    return [item, bytes];
  });
  return withTree(filled, (top) => {
    for (const [number, path] of linked.entries())
      linkSync(raw(`${top}/${path}`), `${top}/root/hard${number}`);
    return use(top);
  });
}

function contentsIn(top) {
  const files = referenceWalk(top).paths.filter((path) => lstatSync(raw(path)).isFile());
  return new Set(
    files.map((path) =>
      createHash('sha1')
        .update(readFileSync(raw(path)))
        .digest('hex'),
    ),
  );
}

underBothEngines('copies in random trees', ({ run, spawn, list }) => {
  test("the groups are jdupes's", async () => {
    let groupCount = 0;
    const agrees = (given) =>
      withFiles(given, (top) => {
        // Of a file's hard links, jdupes may name another, or several.
        const groupsIn = ({ stdout }) =>
          stdout
            .split('\0\0')
            .filter(Boolean)
            .map((group) => group.split('\0').filter(Boolean))
            .map((paths) => paths.map((path) => lstatSync(raw(`${top}/${path}`)).ino));
        const sorted = (groups) => groups.map((inodes) => inodes.sort().join()).sort();
        const judge = groupsIn(spawn(top, ['jdupes', '-rq0H', 'root']))
          .map((inodes) => [...new Set(inodes)])
          .filter((inodes) => inodes.length > 1);
        const ours = run(top, 'root -r0 --duplicates');
        expect(ours).toMatchObject({ status: 0, stderr: '' });
        expect(sorted(groupsIn(ours))).toEqual(sorted(judge));
        groupCount += judge.length;
      });
    await fc.assert(fc.asyncProperty(setting, agrees), { ...seeded(20), endOnFailure: true });
    expect(groupCount).toBeGreaterThan(20);
  });

  test('--extra-copies --delete leaves a file of every content', async () => {
    let removed = 0;
    const search = fc.constantFrom(
      'root',
      'root --reverse',
      'root --sort time',
      'root -U',
      'root ./root .',
      'root/. root --sort name',
    );
    const keepsAll = (given, words) =>
      withFiles(given, (top) => {
        const before = contentsIn(top);
        const { status, stderr } = run(top, `${words} -r --extra-copies --delete --stats`);
        expect(status, stderr).toBe(0);
        expect(contentsIn(top)).toEqual(before);
        // What is left of a copy is at most its other hard link.
        list(top, 'root -r --extra-copies --delete');
        expect(list(top, 'root -r --duplicates')).toEqual([]);
        expect(contentsIn(top)).toEqual(before);
        removed += Number(/removed=(\d+)/.exec(stderr)[1]);
      });
    await fc.assert(fc.asyncProperty(setting, search, keepsAll), {
      ...seeded(12),
      endOnFailure: true,
    });
    expect(removed).toBeGreaterThan(30);
  });
});
