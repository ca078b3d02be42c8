import { isAscii } from 'node:buffer';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import {
  bundleFileType,
  fileTypeLoadedLate,
  mediaExtensionsOnly,
  withoutDebug,
} from './bundle-content.mjs';
import { bundledLicences } from './licences.mjs';

// commander loads node:child_process for subcommands, which tsfind has none of. With the modules
// that it pulls in, that would be a tenth of a small search's time.
const withoutSubcommands = {
  name: 'without-subcommands',
  setup(bundler) {
    bundler.onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace("require('node:child_process')", '{}'),
    }));
  },
};

// Few searches need these, so each is a file of its own that is read on first use.
const LATE = ['chalk', 'ora'];
const loadedLate = {
  name: 'loaded-late',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${LATE.join('|')})$`) }, ({ path }) => ({
      path: `./vendor/${path}.js`,
      external: true,
    }));
  },
};

// Half of ora's size is a collection of spinners. It uses the first by default, and the second without Unicode.
const twoSpinnersOnly = {
  name: 'two-spinners-only',
  setup(bundler) {
    bundler.onLoad({ filter: /cli-spinners.spinners\.json$/ }, ({ path }) => {
      const { dots, line } = JSON.parse(readFileSync(path, 'utf8'));
      return { contents: JSON.stringify({ dots, line }), loader: 'json' };
    });
  },
};

const BUNDLING = {
  metafile: true,
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  minify: true,
  lineLimit: 200,
  // The launcher's script and the binaries can load a module only by `require`.
  supported: { 'dynamic-import': false },
};

const embeddedAddon = {
  name: 'embedded-addon',
  setup(bundler) {
    bundler.onResolve({ filter: /\/addon-file$/ }, () => ({
      path: fileURLToPath(new URL('../src/native/addon-embedded.ts', import.meta.url)),
    }));
  },
};

export const FOR_BINARIES = [withoutSubcommands, embeddedAddon, mediaExtensionsOnly, withoutDebug];

// CommonJS, because start-up dominates a small search and Node loads nothing faster.
export async function bundleCommand() {
  await build({ ...BUNDLING, entryPoints: ['src/cli/launch.ts'], outdir: 'dist' });
  const main = await build({
    ...BUNDLING,
    entryPoints: { cli: 'src/cli/main.ts' },
    outdir: 'dist',
    banner: { js: '(function (require, __dirname) {' },
    footer: { js: '})' },
    plugins: [withoutSubcommands, loadedLate, fileTypeLoadedLate, mediaExtensionsOnly],
  });
  const code = readFileSync('dist/cli.js');
  // esbuild escapes all but what stands in a regular expression.
  if (!isAscii(code)) throw new Error('dist/cli.js must be ASCII');
  // By this line the launcher knows which source its bytecode belongs to.
  writeFileSync('dist/cli.js', `// ${createHash('sha256').update(code).digest('hex')}\n${code}`);
  const late = await build({
    ...BUNDLING,
    entryPoints: Object.fromEntries(LATE.map((name) => [name, name])),
    outdir: 'dist/vendor',
    plugins: [twoSpinnersOnly],
  });
  writeFileSync(
    'dist/LICENSE-bundled',
    bundledLicences([main, late, await bundleFileType(BUNDLING)], ['mime-db']),
  );
}

/** Everything in one file, with the addon taken from the binary's assets. */
export function bundleForBinary(outfile) {
  return build({
    ...BUNDLING,
    entryPoints: ['src/cli/main.ts'],
    outfile,
    plugins: FOR_BINARIES,
  });
}
