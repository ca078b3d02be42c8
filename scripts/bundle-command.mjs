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

// CommonJS, because start-up rules a small search and Node loads nothing faster.
export async function bundleCommand() {
  rmSync('dist/cli.cache', { force: true });
  await build({
    entryPoints: { cli: 'src/cli/main.ts', launch: 'src/cli/launch.ts' },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [withoutSubcommands],
  });
  saveCodeCache();
}

/** Runs a typical search and keeps the bytecode that V8 compiled for it. */
function saveCodeCache() {
  const program = "require('./dist/launch.js').launch(true)";
  spawnSync(process.execPath, ['-e', program, 'tsfind', 'src', '-r', '--ext', 'ts']);
}
