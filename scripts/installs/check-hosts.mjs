// Tries the packed library inside other programs, and in tinyglobby's place under real clients.
// Usage: node check-hosts.mjs TARBALL SCRATCH GLOB_MANUAL, from a folder in which these tools are installed.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const [tarball, scratch, manual] = process.argv.slice(2);
const tools = import.meta.dirname;
const NPM = `node '${tools}/node_modules/npm12/bin/npm-cli.js' install --ignore-scripts`;
const PNPM = `node '${tools}/node_modules/pnpm/bin/pnpm.cjs' install --ignore-scripts`;
const YARN = `node '${tools}/node_modules/@yarnpkg/cli-dist/bin/yarn.js'`;
const { dependencies: versions } = JSON.parse(readFileSync(`${tools}/package.json`, 'utf8'));

function run(cwd, script) {
  const env = { ...process.env, YARN_ENABLE_IMMUTABLE_INSTALLS: '0', YARN_ENABLE_TELEMETRY: '0' };
  const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], {
    cwd,
    env,
    encoding: 'utf8',
  });
  assert.equal(status, 0, `${script}\n${stdout}${stderr}`);
  return stdout.trim();
}

function project(name, files) {
  const top = join(scratch, name);
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    writeFileSync(
      join(top, path),
      typeof contents === 'string' ? contents : JSON.stringify(contents),
    );
  }
  return top;
}

/** The manual's own line for a package manager, with the tarball in place of the registry's copy. */
function overrideFor(manager) {
  const line = new RegExp(`^\\| ${manager} +\\| \`(.*)\``, 'm').exec(
    readFileSync(manual, 'utf8'),
  )[1];
  return JSON.parse(`{${line.replace(/npm:tsfind[^"]*/, `file:${tarball}`)}}`);
}

/** A command that fails unless the client's tinyglobby is tsfind. */
const engineUnder = (client) =>
  `node -p "require('module').createRequire(require.resolve('${client}/package.json'))('tinyglobby').defaultEngine()"`;

function checkClients() {
  const numbers = (count) => Array.from({ length: count }, (_, number) => number);
  const files = Object.fromEntries([
    ...numbers(100).map((n) => [
      `src/glob${n}.js`,
      `export default import.meta.glob('./data/**/*${n % 10}.js');`,
    ]),
    ...numbers(60).map((n) => [`src/data/${n % 6}/${n}/file${n}.js`, `export default ${n};`]),
    ['src/main.js', "console.log(import.meta.glob('./glob*.js', { eager: true }));"],
    ['index.html', '<script type="module" src="/src/main.js"></script>'],
    ['package-lock.json', readFileSync(`${tools}/package-lock.json`, 'utf8')],
  ]);
  const outputWith = (name, override) => {
    const top = project(name, {
      ...files,
      'package.json': { type: 'module', dependencies: versions, ...override },
    });
    run(top, NPM);
    run(
      top,
      `ulimit -n 1024; npx vite build --outDir out/vite; npx tsup 'src/data/**/*.js' --out-dir out/tsup`,
    );
    const paths = readdirSync(`${top}/out`, { recursive: true }).filter((path) =>
      /\.c?js$/.test(path),
    );
    return {
      top,
      output: paths.sort().map((path) => [path, readFileSync(`${top}/out/${path}`, 'utf8')]),
    };
  };
  const [theirs, ours] = [outputWith('tinyglobby', {}), outputWith('swapped', overrideFor('npm'))];
  for (const client of ['vite', 'tsup']) assert.equal(run(ours.top, engineUnder(client)), 'native');
  assert.ok(theirs.output.length > 120);
  assert.deepEqual(ours.output, theirs.output);
  console.log(
    `vite and tsup: ${ours.output.length} files, the same with tsfind in tinyglobby's place`,
  );

  const withVite = (manager) => ({
    'package.json': { dependencies: { vite: versions.vite }, ...overrideFor(manager) },
  });
  assert.match(
    run(project('pnpm', withVite('pnpm')), `${PNPM}; ${engineUnder('vite')}`),
    /\nnative$/,
  );
  const yarn = project('yarn', { ...withVite('yarn'), 'yarn.lock': '' });
  assert.match(run(yarn, `${YARN} install; ${YARN} ${engineUnder('vite')}`), /\nportable$/);
  console.log("pnpm and yarn: their lines put tsfind in tinyglobby's place");
}

const RUN_CASES = `(async () => {
  for (const check of Object.values(require('./library-cases.cjs'))) await check();
  console.log(require('tsfind').defaultEngine());
})();`;

function hostProject(name, extra) {
  const dependencies = { tsfind: `file:${tarball}`, tinyglobby: '0.2.17' };
  const top = project(name, { 'package.json': { dependencies }, 'cases.cjs': RUN_CASES, ...extra });
  cpSync(`${tools}/library-cases.cjs`, `${top}/library-cases.cjs`);
  return top;
}

function checkHosts() {
  const top = hostProject('hosts', {
    'cases.test.js': `for (const [name, check] of Object.entries(require('./library-cases.cjs'))) test(name, check);
      test('engine', () => expect(require('tsfind').defaultEngine()).toBe(process.env.TSFIND_ENGINE));`,
    'graceful.cjs': `require('${tools}/node_modules/graceful-fs').gracefulify(require('fs'));`,
    'mocked.cjs': `const { glob } = require('tsfind');
      require('${tools}/node_modules/mock-fs')({ '/mocked': { 'a.c': '', sub: { 'b.c': '' } } });
      glob('**/*.c', { cwd: '/mocked' }).then((paths) => console.log(...paths));`,
    'deno.mjs': `import { glob, mime, scan } from 'tsfind';
      console.log(...(await glob('**/deno.mjs')), ...(await scan('deno.mjs').match(mime('text')).paths()));`,
  });
  run(top, NPM);
  for (const environment of ['node', 'jsdom']) {
    for (const enableGlobally of [false, true]) {
      const testEnvironment = `${tools}/node_modules/jest-environment-${environment}`;
      const config = JSON.stringify({
        testEnvironment,
        fakeTimers: { enableGlobally },
        transform: {},
      });
      for (const engine of ['native', 'portable'])
        run(
          top,
          `TSFIND_ENGINE=${engine} node '${tools}/node_modules/jest/bin/jest.js' -i --config '${config}'`,
        );
    }
  }
  console.log('jest: the cases pass under node and jsdom, with real and fake timers');

  assert.equal(run(top, 'node -r ./graceful.cjs cases.cjs'), 'native');
  assert.equal(run(top, 'node mocked.cjs'), 'a.c sub/b.c');
  assert.equal(
    run(top, 'DENO_NO_UPDATE_CHECK=1 deno run --no-prompt --allow-read deno.mjs'),
    'deno.mjs deno.mjs',
  );
  console.log(
    'graceful-fs keeps the native engine; mock-fs is obeyed; Deno needs only the right to read',
  );

  const plugAndPlay = hostProject('pnp', { 'yarn.lock': '' });
  assert.match(run(plugAndPlay, `${YARN} install; ${YARN} node cases.cjs`), /\nportable$/);
  console.log("Yarn Plug'n'Play: the cases pass inside an archive");
}

checkHosts();
checkClients();
