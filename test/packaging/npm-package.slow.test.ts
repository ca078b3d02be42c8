// The package as a user gets it: packed, unpacked outside the checkout, and compiled against.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { commandFor, ENGINES, PROJECT } from '../support/command';
import { populate, removeTree, temporaryDirectory, tree } from '../support/tree';

const MANUAL = ['library', 'glob']
  .map((page) => readFileSync(`${PROJECT}docs/${page}.md`, 'utf8'))
  .join('');
const PHOTOS = /```text\n(.*?)```/s.exec(MANUAL)[1].trim().split('\n');
// An example states what it prints in comments that begin with an arrow.
const EXAMPLES = [...MANUAL.matchAll(/```ts\n(.*?)```/gs)].map(([, source], number) => ({
  number,
  source,
  prints: [...source.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line),
}));

const asCommonJs = (source) =>
  source.replace(/^((?:import [^;]*;\n)+)(.*)$/s, '$1async function main() {$2}\nmain();\n');

let home = '';
beforeAll(() => {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [] };
  home = populate(temporaryDirectory(), [
    ['tsconfig.json', JSON.stringify({ compilerOptions })],
    'node_modules/tsfind/',
    ...['picomatch', '@types/node'].map(
      (name) => `node_modules/${name} -> ${PROJECT}node_modules/${name}`,
    ),
    ...EXAMPLES.flatMap(({ number, source }) => [
      [`${number}.mts`, source],
      [`${number}.cts`, asCommonJs(source)],
    ]),
  ]);
  const script = `set -e; npm pack --silent --ignore-scripts '${PROJECT}' >/dev/null
    tar -xf *.tgz -C node_modules/tsfind --strip-components=1; '${PROJECT}node_modules/.bin/tsc'`;
  expect(commandFor('').shell(home, script)).toMatchObject({ status: 0, stdout: '', stderr: '' });
});
afterAll(() => removeTree(home));

describe.each(ENGINES)("the manual's examples (%s)", (engine) => {
  test.each(EXAMPLES)(
    'example $number prints what it says, in both module systems',
    ({ number, prints }) => {
      for (const ending of ['mjs', 'cjs']) {
        const result = commandFor(engine).shell(
          tree(...PHOTOS),
          `node '${home}/${number}.${ending}'`,
        );
        expect(result).toMatchObject({ status: 0, stderr: '', lines: prints });
      }
    },
  );
});

test('import and require share one copy, and the manual has every export and method', () => {
  const program = `import * as imported from 'tsfind'; import { createRequire } from 'node:module';
    const required = createRequire(process.cwd() + '/')('tsfind');
    console.log(imported.ScanError === required.ScanError);
    console.log([...Object.keys(imported), ...Object.getOwnPropertyNames(imported.scan().constructor.prototype)].join(' '));`;
  const [same, names] = commandFor('').shell(home, 'node --input-type=module', {
    input: program,
  }).lines;
  expect(same).toBe('true');
  const undocumented = names.split(' ').filter((name) => !new RegExp(`\`${name}\\b`).test(MANUAL));
  expect(undocumented).toEqual(['constructor']);
});

test.each(ENGINES)('defaultEngine() names the engine that is asked for (%s)', (engine) => {
  const line = `TSFIND_ENGINE=${engine} node -p "require('tsfind').defaultEngine()"`;
  expect(commandFor('').shell(home, line).lines).toEqual([engine]);
});

test('the ES modules for bundlers have the same exports, and need no require', () => {
  const program = `for (const name of ['index', 'glob']) {
      const load = (ending) => import('./node_modules/tsfind/dist/' + name + ending);
      console.log(Object.keys(await load('.esm.mjs')).join() === Object.keys(await load('.mjs')).join());
    }
    const { globSync } = await import('./node_modules/tsfind/dist/glob.esm.mjs');
    console.log(...globSync('+(tsconfig).json'));`;
  const result = commandFor('').shell(home, 'node --input-type=module', { input: program });
  expect(result).toMatchObject({ stderr: '', lines: ['true', 'true', 'tsconfig.json'] });
});

test('tsfind/glob is one copy too, has the same errors, and the manual has its exports', () => {
  const program = `import * as imported from 'tsfind/glob'; import { ScanError } from 'tsfind';
    import { createRequire } from 'node:module';
    console.log(imported.glob === createRequire(process.cwd() + '/')('tsfind/glob').glob);
    const onError = (error) => console.log(error instanceof ScanError);
    imported.globSync('*', { cwd: 'missing', fs: {}, gitignore: true, onError });
    console.log(Object.keys(imported).join(' '));`;
  const { lines } = commandFor('').shell(home, 'node --input-type=module', { input: program });
  expect(lines).toEqual(['true', 'true', expect.stringContaining('globStream')]);
  expect(lines[2].split(' ').filter((name) => !MANUAL.includes(`\`${name}(`))).toEqual([]);
});

test('a global install puts the man page where man looks for it', () => {
  // Picomatch comes from the clone, so no registry is asked.
  const script = `set -e; npm pack --silent --ignore-scripts '${PROJECT}node_modules/picomatch' >/dev/null
    npm install --global --offline --ignore-scripts --silent --prefix "$PWD/global" ./*.tgz '${home}'/tsfind-*.tgz
    npm --version; unset MANPATH
    PATH=$PWD/global/bin:$PATH man -P cat tsfind || true`;
  // The sanitizer's runtime would abort troff, which man runs.
  const options = { env: { LD_PRELOAD: undefined } };
  const { status, lines, stderr } = commandFor('').shell(tree(), script, options);
  expect(status).toBe(0);
  // npm 12 registers no man pages. scripts/check-installs tests the documented command for that case.
  if (Number.parseInt(lines[0], 10) >= 12) expect(stderr).toContain('No manual entry');
  else expect(lines.join('\n')).toContain('--shard-depth');
});
