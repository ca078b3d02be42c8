import fs from 'node:fs';
import fc from 'fast-check';
import * as theirs from 'tinyglobby';
import * as ours from 'tsfind/glob';
import { afterEach, expect, test, vi } from 'vitest';
import { ENGINES } from '../support/command';
import { holds, seeded, textOf } from '../support/reference';
import { withTree } from '../support/tree';
import { query, tree } from './cases';
import { trial } from './judge';

afterEach(() => void vi.unstubAllEnvs());

/** Byte order, with a directory's entries straight after it. */
const treeKey = (path) => Buffer.from(path.replace(/\/$/, '').replaceAll('/', '\0'));
const inTreeOrder = (paths) =>
  [...new Set(paths)].sort((a, b) => Buffer.compare(treeKey(a), treeKey(b)));

test('random searches agree with tinyglobby, and all ways of reading give one answer', async () => {
  let telling = 0;
  async function agree(top, drawn) {
    const tried = trial(top, drawn);
    if (!tried) return;
    const { patterns, options, differences, isTelling } = tried;
    const question = JSON.stringify(drawn);
    vi.stubEnv('TSFIND_ENGINE', '');
    const answer = ours.globSync(patterns, options);
    expect(differences(answer), question).toEqual([]);
    if (options.absolute) expect(answer, question).toEqual(inTreeOrder(answer));
    for (const [engine, adapter] of [...ENGINES.map((name) => [name]), ['', fs]]) {
      vi.stubEnv('TSFIND_ENGINE', engine);
      const all = { ...options, fs: adapter };
      expect(ours.globSync(patterns, all), `${engine} ${question}`).toEqual(answer);
      expect(await ours.glob(patterns, all), `${engine} ${question}`).toEqual(answer);
    }
    if (isTelling) telling++;
  }

  const queries = fc.array(query, { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(tree, queries, (items, drawn) =>
    // The levels above keep a link to `../..` inside the tree.
    withTree(
      items.map((item) => `x/y/${item}`),
      async (home) => {
        for (const each of drawn) await agree(`${home}/x/y/top`, each);
      },
    ),
  );
  await fc.assert(property, { ...seeded(12), endOnFailure: true });
  expect(telling).toBeGreaterThan(150);
});

test('the functions on patterns agree with it', () => {
  holds(3000, textOf([...'a/.,\\!+@*?|()[]{}"$^-é'], 7), (text) => {
    const answersOf = ({ escapePath, convertPathToPattern, isDynamicPattern }) =>
      [escapePath, convertPathToPattern, isDynamicPattern].map((answer) => answer(text));
    expect(answersOf(ours)).toEqual(answersOf(theirs));
  });
  expect(ours.isDynamicPattern('a', { caseSensitiveMatch: false })).toBe(true);
});

test('it has the same exports, and globStream', () => {
  expect(Object.keys(ours).sort()).toEqual([...Object.keys(theirs), 'globStream'].sort());
});
