import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

/** Each entry point's file in dist, and its folder in src. */
const ENTRIES = { index: 'library', glob: 'glob' };

const BUNDLING = {
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

// The errors are a file of their own, so that each is one class in a program that loads both entries.
const ERRORS = ['model/errors', 'system/errors'];
const sharingErrors = {
  name: 'sharing-errors',
  setup(bundler) {
    const files = ERRORS.map((name) => resolve('src', name));
    bundler.onResolve({ filter: /\/errors$/ }, ({ resolveDir, path }) =>
      files.includes(resolve(resolveDir, path))
        ? { path: './errors.js', external: true }
        : undefined,
    );
  },
};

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
  const contents = ERRORS.map((name) => `export * from './${name}';`).join('\n');
  const stdin = { contents, resolveDir: 'src' };
  await build({ ...BUNDLING, stdin, outdir: undefined, outfile: 'dist/errors.js' });
  for (const [name, folder] of Object.entries(ENTRIES)) {
    const entryPoints = { [name]: `src/${folder}/index.ts` };
    await build({ ...BUNDLING, entryPoints, plugins: [sharingErrors] });
    // `import` gets the same copy as `require`, so that a filter or an error is one class in both.
    const names = Object.keys(createRequire(import.meta.url)(`../dist/${name}.js`));
    writeFileSync(
      `dist/${name}.mjs`,
      `import library from './${name}.js';\nexport const { ${names.join(', ')} } = library;\n`,
    );
  }

  rmSync('dist/types', { recursive: true, force: true });
  const compiler = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json', '--noCheck'];
  execFileSync(process.execPath, compiler, { stdio: ['ignore', 2, 2] });
  for (const [name, folder] of Object.entries(ENTRIES)) {
    writeFileSync(`dist/types/${name}.d.ts`, `export * from './${folder}/index';\n`);
    writeFileSync(`dist/types/${name}.d.mts`, `export * from './${name}.js';\n`);
  }
  keepReachable('dist/types');
}
