// A real client: a copy of vitest and vite in which `tinyglobby` is tsfind/glob.
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { populate, tree } from '../support/tree';

const MODULES = `${PROJECT}node_modules`;
/** Node resolves an import from a package's real path, so those that glob must be copies. */
const COPIED = ['vite', 'vitest'];
const PASSING = "import { test } from 'vitest'; test('runs', () => {});";
const FOUND = ['.dot/d.test.js', 'a.test.js', 'src/(group)/c.test.mjs', 'src/deep/b.spec.ts'];
const USING_META_GLOB = `import { expect, test } from 'vitest';
  test('globs', () => expect(Object.keys(import.meta.glob('./src/*.js'))).toEqual(['./src/other.js']));`;

// It also leaves a mark, to show that it is what vitest has called.
const STAND_IN = `import { appendFileSync } from 'node:fs';
  import { glob as ours } from 'tsfind/glob';
  export * from 'tsfind/glob';
  export const glob = (...given) => (appendFileSync('calls', '.'), ours(...given));`;

function project() {
  const home = tree(
    ...[...FOUND, 'node_modules/x/e.test.js', '.git/f.test.js'].map((path) => [path, PASSING]),
    ['meta.test.js', USING_META_GLOB],
    'src/other.js',
  );
  for (const name of readdirSync(MODULES)) {
    const [from, to] = [`${MODULES}/${name}`, `${home}/node_modules/${name}`];
    if (COPIED.includes(name)) cpSync(from, to, { recursive: true });
    else if (name !== 'tinyglobby' && !name.startsWith('.')) symlinkSync(from, to);
  }
  return home;
}

function filesRunIn(home) {
  const words = ['node', 'node_modules/vitest/vitest.mjs', 'run', '--reporter=json'];
  const { status, stdout, stderr } = commandFor('').spawn(home, words);
  expect(status, stderr + stdout).toBe(0);
  return JSON.parse(stdout)
    .testResults.map(({ name }) => name.slice(home.length + 1))
    .sort();
}

test('vitest finds and runs the same files', () => {
  const original = populate(project(), [`node_modules/tinyglobby -> ${MODULES}/tinyglobby`]);
  const replaced = populate(project(), [
    ['node_modules/tinyglobby/package.json', '{ "type": "module", "exports": "./index.js" }'],
    ['node_modules/tinyglobby/index.js', STAND_IN],
  ]);
  for (const part of ['package.json', 'dist'])
    cpSync(PROJECT + part, `${replaced}/node_modules/tsfind/${part}`, { recursive: true });

  const expected = filesRunIn(original);
  expect(expected).toEqual([...FOUND, 'meta.test.js'].sort());
  expect(filesRunIn(replaced)).toEqual(expected);
  expect(readFileSync(`${replaced}/calls`, 'utf8').length).toBeGreaterThan(1);
});
