import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

// commander loads node:child_process for subcommands, which tsfind has none of. With the modules
// that it pulls in, that would be a tenth of a small search's time.
const withoutSubcommands = {
  name: 'without-subcommands',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes('commander') ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

// Few searches need these, so each is a file of its own that is read on first use.
const LATE = ['chalk', 'ora', 'picomatch'];
const loadedLate = {
  name: 'loaded-late',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${LATE.join('|')})$`) }, ({ path }) => ({
      path: `./vendor/${path}.js`,
      external: true,
    }));
  },
};

export const BUNDLING = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  minifyWhitespace: true,
  lineLimit: 200,
};

// CommonJS, because start-up rules a small search and Node loads nothing faster.
export async function bundleCommand() {
  rmSync('dist/cli.cache', { force: true });
  const entryPoints = { cli: 'src/cli/main.ts', launch: 'src/cli/launch.ts' };
  await build({
    ...BUNDLING,
    entryPoints,
    outdir: 'dist',
    plugins: [withoutSubcommands, loadedLate],
  });
  await build({
    ...BUNDLING,
    entryPoints: Object.fromEntries(LATE.map((name) => [name, name])),
    outdir: 'dist/vendor',
  });
  saveCodeCache();
}

/** Runs a typical search and keeps the bytecode that V8 compiled for it. */
function saveCodeCache() {
  const program = "require('./dist/launch.js').launch(true)";
  spawnSync(process.execPath, ['-e', program, 'tsfind', 'src', '-r', '--ext', 'ts']);
}
