import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, resolve } from 'node:path';
import { build, transformSync } from 'esbuild';
import { addonStamp } from './addon-stamp.mjs';
import { ADDON_URLS_FILE } from './addon-urls.mjs';
import { fileTypeLoadedLate, mediaExtensionsOnly } from './bundle-content.mjs';

/** Each entry point's file in dist, and its source. */
const ENTRIES = { index: 'index', glob: 'glob/index' };

const searchingForAddon = {
  name: 'searching-for-addon',
  setup(bundler) {
    bundler.onResolve({ filter: /\/addon-file$/ }, () => ({
      path: resolve('src/native/addon-search.ts'),
    }));
  },
};

// The source loads some modules on first use, with `require`. An ES module has to import them.
const importingInstead = {
  name: 'importing-instead',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ kind, namespace, path }) => {
      if (namespace === 'imported') return { path, external: true };
      if (kind !== 'require-call') return undefined;
      return { path, namespace: namespace === 'required' ? 'imported' : 'required' };
    });
    bundler.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}').default;`,
    }));
    bundler.onLoad({ filter: /./, namespace: 'imported' }, ({ path }) => ({
      contents: `import whole from '${path}'; export default whole;`,
    }));
  },
};

// The list is a file of its own, because addons may be added after the library has been built.
const listingAddons = {
  name: 'listing-addons',
  setup(bundler) {
    const path = `./${basename(ADDON_URLS_FILE)}`;
    bundler.onResolve({ filter: /\/addon-urls$/ }, () => ({ path, external: true }));
  },
};

const PLUGINS = [searchingForAddon, fileTypeLoadedLate, mediaExtensionsOnly];

// Nothing is minified, so that a stack trace has the source's names and a line for each statement.
const BUNDLING = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  define: { ADDON_STAMP: JSON.stringify(addonStamp()) },
};

/** They are a file of their own, so that each is one class in a program that loads both entries. */
const ERRORS = ['model/errors', 'system/errors'];
const SHARED = Object.fromEntries(ERRORS.map((source) => [source, 'errors']));
/** Few globs need this, and even to skip over its code takes time. */
const LATE = { 'ignore/apply-rules': 'glob-gitignore' };

/** Leaves modules out of a bundle. `files` gives for each the file in dist that has it. */
function takingFrom(files) {
  const bySource = new Map(Object.keys(files).map((name) => [resolve('src', name), files[name]]));
  const setup = (bundler) =>
    bundler.onResolve({ filter: /^\./ }, ({ resolveDir, path }) => {
      const file = bySource.get(resolve(resolveDir, path));
      return file && { path: `./${file}.js`, external: true };
    });
  return { name: 'taking-from', setup };
}

/** Makes a bundle an eighth smaller, and keeps its names and its layout. */
function dropComments(file) {
  // esbuild drops comments only when it minifies, so the code is minified and then printed again.
  const { code } = transformSync(readFileSync(file, 'utf8'), { minifyWhitespace: true });
  writeFileSync(file, transformSync(code).code);
}

async function bundle(source, name, files) {
  await build({
    ...BUNDLING,
    entryPoints: [`src/${source}.ts`],
    outfile: `dist/${name}.js`,
    define: { ...BUNDLING.define, 'import.meta.url': 'undefined' },
    supported: { 'dynamic-import': false },
    plugins: [...PLUGINS, takingFrom(files)],
  });
  dropComments(`dist/${name}.js`);
}

/** A glob's first call is often its only one, so what it loads is kept small. */
async function bundleGlob() {
  await bundle('glob/index', 'glob-core', { ...SHARED, ...LATE });
  for (const [source, name] of Object.entries(LATE)) await bundle(source, name, SHARED);
  // To `import` a CommonJS file, Node searches its text for exports, and that of any file that it
  // plainly passes on. In the bundle that would take longer than most globs.
  writeFileSync(
    'dist/glob.js',
    "const core = require('./glob-core.js');\nmodule.exports = core;\n",
  );
}

const fromDist = (name) => createRequire(import.meta.url)(`../dist/${name}.js`);

/**
 * The package's root stands in for tinyglobby, and must then load no more than `tsfind/glob` does. An `import`
 * reads every export at once, so each of the other functions is one that loads the library when it is called.
 */
function writeRoot() {
  const classes = Object.keys(fromDist('library')).filter((name) => name in fromDist('errors'));
  const functions = Object.keys(fromDist('library')).filter((name) => !classes.includes(name));
  const lines = [
    `const { ${classes.join(', ')} } = require('./errors.js');`,
    'let library;',
    `const root = { ...require('./glob-core.js'), ${classes.join(', ')} };`,
    `for (const name of '${functions.join(' ')}'.split(' '))`,
    "  root[name] = { [name]: (...given) => (library ??= require('./library.js'))[name](...given) }[name];",
    "module.exports = Object.defineProperty(root, '__esModule', { value: true });",
  ];
  writeFileSync('dist/index.js', `${lines.join('\n')}\n`);
}

/** What Node loads. */
async function bundleForNode() {
  const contents = ERRORS.map((name) => `export * from './${name}';`).join('\n');
  const stdin = { contents, resolveDir: 'src' };
  await build({ ...BUNDLING, stdin, outfile: 'dist/errors.js' });
  await bundle('library/index', 'library', SHARED);
  await bundleGlob();
  writeRoot();
  for (const name of Object.keys(ENTRIES)) {
    // `import` gets the same copy as `require`, so that a filter or an error is one class in both.
    const names = Object.keys(fromDist(name));
    writeFileSync(
      `dist/${name}.mjs`,
      `import library from './${name}.js';\nexport const { ${names.join(', ')} } = library;\n`,
    );
  }
}

/** What bundlers take, for `import` and `require` alike: ES modules with no `require` in them. */
function bundleForBundlers() {
  return build({
    ...BUNDLING,
    entryPoints: Object.entries(ENTRIES).map(([name, source]) => ({
      in: `src/${source}.ts`,
      out: `${name}.esm`,
    })),
    outdir: 'dist',
    outExtension: { '.js': '.mjs' },
    format: 'esm',
    // The package has no room for a second readable copy.
    minify: true,
    lineLimit: 200,
    splitting: true,
    chunkNames: 'shared.esm',
    plugins: [...PLUGINS, importingInstead, listingAddons],
  });
}

/** Deletes the declarations that the public ones never import. */
function keepReachable(folder) {
  const reachable = new Set(Object.keys(ENTRIES).map((name) => resolve(folder, `${name}.d.ts`)));
  for (const file of reachable) {
    for (const [, target] of readFileSync(file, 'utf8').matchAll(
      /(?:from |import\()['"](\..*?)['"]/g,
    )) {
      const imported = resolve(file, '..', `${target}.d.ts`);
      if (existsSync(imported)) reachable.add(imported);
    }
  }
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.d.ts') && !reachable.has(resolve(folder, name))) rmSync(join(folder, name));
  }
}

export async function bundleLibrary() {
  await bundleForNode();
  await bundleForBundlers();

  rmSync('dist/types', { recursive: true, force: true });
  const compiler = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json', '--noCheck'];
  execFileSync(process.execPath, compiler, { stdio: ['ignore', 2, 2] });
  writeFileSync('dist/types/glob.d.ts', "export * from './glob/index';\n");
  for (const name of Object.keys(ENTRIES))
    writeFileSync(`dist/types/${name}.d.mts`, `export * from './${name}.js';\n`);
  keepReachable('dist/types');
}
