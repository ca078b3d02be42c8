import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { addonStamp } from './addon-stamp.mjs';
import { ADDON_URLS_FILE } from './addon-urls.mjs';

/** Each entry point's file in dist, and its folder in src. */
const ENTRIES = { index: 'library', glob: 'glob' };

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

function bundle({ define, plugins = [], ...options }) {
  return build({
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
    // Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    define: { ADDON_STAMP: JSON.stringify(addonStamp()), ...define },
    plugins: [searchingForAddon, ...plugins],
    ...options,
  });
}

/** What Node loads. All entries are in one file, so a program has one copy of each class. */
async function bundleForNode() {
  const contents = Object.entries(ENTRIES)
    .map(([name, folder]) => `exports.${name} = () => require('./${folder}/index');`)
    .join('\n');
  await bundle({
    stdin: { contents, resolveDir: 'src' },
    outfile: 'dist/library.js',
    banner: { js: "'use strict';" },
    define: { 'import.meta.url': 'undefined' },
  });
  const library = createRequire(import.meta.url)('../dist/library.js');
  for (const name of Object.keys(ENTRIES)) {
    const names = Object.keys(library[name]()).join(', ');
    // Node reads the second line to learn the names.
    writeFileSync(
      `dist/${name}.js`,
      `module.exports = require('./library.js').${name}();\n0 && (module.exports = { ${names} });\n`,
    );
    writeFileSync(
      `dist/${name}.mjs`,
      `import library from './${name}.js';\nexport const { ${names} } = library;\n`,
    );
  }
}

/** What bundlers take, for `import` and `require` alike: ES modules with no `require` in them. */
function bundleForBundlers() {
  return bundle({
    entryPoints: Object.entries(ENTRIES).map(([name, folder]) => ({
      in: `src/${folder}/index.ts`,
      out: `${name}.esm`,
    })),
    outdir: 'dist',
    outExtension: { '.js': '.mjs' },
    format: 'esm',
    splitting: true,
    chunkNames: 'shared.esm',
    plugins: [importingInstead, listingAddons],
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
  for (const [name, folder] of Object.entries(ENTRIES)) {
    writeFileSync(`dist/types/${name}.d.ts`, `export * from './${folder}/index';\n`);
    writeFileSync(`dist/types/${name}.d.mts`, `export * from './${name}.js';\n`);
  }
  keepReachable('dist/types');
}
