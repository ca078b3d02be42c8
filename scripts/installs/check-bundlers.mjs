// Bundles an app in the working directory, where tsfind is installed, and runs it in several places.
// Arguments: a directory for the bundles, with no tsfind above it, and a directory of photos.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chownSync, cpSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';

const [elsewhere, photos] = process.argv.slice(2);
const ADDON = `native/${process.platform}-${process.arch}.node`;
const INSTALLED = 'node_modules/tsfind/dist';

// The pattern needs picomatch, an unknown owner node:child_process, and a type by content file-type.
// All are loaded on first use.
const MAIN = `async function main() {
  const cwd = process.argv[2];
  const found = await tsfind.scan().baseDirectory(cwd).recursive().match(tsfind.ext('jpg')).paths();
  const errors = [];
  await tsfind.scan(process.execPath).match(tsfind.mime('application/x-elf'), tsfind.not(tsfind.kind('font'))).count().then((count) => errors.push(count === 1));
  try { await glob('*', { cwd: 7 }); } catch (error) { errors.push(error instanceof tsfind.OptionError); }
  try { tsfind.owner('no-such-user'); } catch (error) { errors.push(error instanceof tsfind.OptionError); }
  console.log(tsfind.defaultEngine(), ...found, ...(await glob('**/+(b|x).png', { cwd })), ...errors);
}
main();`;
writeFileSync(
  'app.mjs',
  `import * as tsfind from 'tsfind'; import { glob } from 'tsfind/glob';\n${MAIN}`,
);
writeFileSync(
  'app.cjs',
  `const tsfind = require('tsfind'), { glob } = require('tsfind/glob');\n${MAIN}`,
);

async function withEsbuild(entry, outfile, options) {
  const common = { bundle: true, platform: 'node', logLevel: 'silent' };
  const { warnings } = await esbuild.build({
    ...common,
    entryPoints: [entry],
    outfile,
    ...options,
  });
  assert.deepEqual(warnings, []);
}

async function withWebpack(entry, outfile) {
  const module = outfile.endsWith('.mjs');
  const stats = await promisify(webpack)({
    mode: 'production',
    target: 'node20',
    entry: resolve(entry),
    experiments: { outputModule: module },
    optimization: { minimize: false },
    output: { path: resolve(outfile, '..'), filename: basename(outfile), module },
  });
  assert(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
}

function withVite(entry, outfile, noExternal) {
  const output = { entryFileNames: basename(outfile) };
  return vite.build({
    logLevel: 'warn',
    ssr: { noExternal },
    build: { ssr: entry, outDir: join(outfile, '..'), rolldownOptions: { output } },
  });
}

/** Each has its output's name, its build, and its engine when it is shipped alone. */
const CASES = {
  'esbuild as ESM': ['a.mjs', (out) => withEsbuild('app.mjs', out, { format: 'esm' }), 'portable'],
  'esbuild as CommonJS': ['a.cjs', (out) => withEsbuild('app.mjs', out), 'portable'],
  'esbuild from require': ['a.cjs', (out) => withEsbuild('app.cjs', out), 'portable'],
  'esbuild with no module condition': [
    'a.cjs',
    (out) => withEsbuild('app.cjs', out, { conditions: [] }),
    'portable',
  ],
  'webpack as ESM': ['a.mjs', (out) => withWebpack('app.mjs', out), 'native'],
  'webpack as CommonJS': ['a.cjs', (out) => withWebpack('app.cjs', out), 'native'],
  Vite: ['a.mjs', (out) => withVite('app.mjs', out, true), 'portable'],
  'Vite with tsfind external': ['a.mjs', (out) => withVite('app.mjs', out, undefined)],
};

function expectEngine(engine, file, situation) {
  const printed = execFileSync(process.execPath, [file, photos], { encoding: 'utf8' });
  assert.equal(printed, `${engine} 2024/a.jpg b.png true true true\n`, `${situation}: ${printed}`);
}

// Somebody else's addon, which ends the process as soon as it is loaded.
const input =
  '#include <unistd.h>\n__attribute__((constructor)) static void run(void) { _exit(9); }';
execFileSync('cc', ['-shared', '-fPIC', '-x', 'c', '-', '-o', 'stranger.node'], { input });

for (const [name, [file, build, engineAlone]] of Object.entries(CASES)) {
  const out = join('out', name);
  await build(join(out, file));
  expectEngine('native', join(out, file), `${name}, in its project`);
  if (engineAlone) {
    const shipped = join(elsewhere, name);
    const app = join(shipped, file);
    cpSync(out, shipped, { recursive: true });
    expectEngine(engineAlone, app, `${name}, alone`);

    for (const folder of ['.', INSTALLED]) cpSync('stranger.node', join(shipped, folder, ADDON));
    expectEngine(engineAlone, app, `${name}, beside a stranger's addon`);

    // Only root can give a file away.
    if (process.getuid() === 0) {
      cpSync(join(INSTALLED, ADDON), join(shipped, INSTALLED, ADDON));
      chownSync(join(shipped, INSTALLED, ADDON), 12345, 12345);
      expectEngine(engineAlone, app, `${name}, below another user's tsfind`);
    }

    cpSync(join(INSTALLED, ADDON), join(shipped, ADDON));
    expectEngine('native', app, `${name}, with the addon copied`);
  }
  console.log(`an app runs after ${name}`);
}
