import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

/** Deletes the declarations that the public ones never import. */
function keepReachable(folder) {
  const reachable = new Set([resolve(folder, 'index.d.ts')]);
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
  await build({
    entryPoints: ['src/library/index.ts'],
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
  });
  // `import` gets the same copy as `require`, so that a filter or an error is one class in both.
  const names = Object.keys(createRequire(import.meta.url)('../dist/index.js'));
  writeFileSync(
    'dist/index.mjs',
    `import library from './index.js';\nexport const { ${names.join(', ')} } = library;\n`,
  );

  rmSync('dist/types', { recursive: true, force: true });
  const compiler = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json', '--noCheck'];
  execFileSync(process.execPath, compiler, { stdio: ['ignore', 2, 2] });
  writeFileSync('dist/types/index.d.ts', "export * from './library/index';\n");
  keepReachable('dist/types');
  writeFileSync('dist/types/index.d.mts', "export * from './index.js';\n");
}
