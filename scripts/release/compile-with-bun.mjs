// Compiles the command's TypeScript to machine code. Bun runs this script, in the folder that holds the addon.
// Usage: bun compile-with-bun.mjs OUTPUT [ORDER_FILE...]
// Without order files, the result is a program that records them.
import { fileURLToPath } from 'node:url';
import { FOR_BINARIES } from '../bundle-command.mjs';

const [outfile, ...orderFiles] = process.argv.slice(2);

/** The compiler keeps whatever an addon might call, so the features that tsfind never uses are named. */
const UNUSED = `
  cli lint fmt check install aot repl create upgrade run bundler test inspector profiler source-maps
  process-report dialogs ipc image archive sqlite sql redis s3 html-rewriter webassembly shell webview
  fetch serve dns http2 http3 websocket udp worker node-vm password brotli temporal bun-jsc plugin
  fs-router terminal cron secrets markdown yaml toml json5 jsonc jsonl xml glob semver color cookie csrf
  url-pattern`;

/** Bun has no node:sea, and keeps a binary's assets in a file system of its own. */
const assetsOfBun = {
  name: 'assets-of-bun',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:sea$/ }, ({ path }) => ({ path, namespace: 'assets' }));
    bundler.onLoad({ filter: /./, namespace: 'assets' }, () => ({
      contents: `import { readFileSync } from 'node:fs';
        export const getRawAsset = (name) => readFileSync('/$bunfs/root/' + name);`,
    }));
  },
};

await Bun.build({
  entrypoints: [fileURLToPath(new URL('../../src/cli/main.ts', import.meta.url))],
  plugins: [...FOR_BINARIES, assetsOfBun],
  compile: {
    outfile,
    assets: ['addon'],
    aot: true,
    aotRecordOrder: orderFiles.length === 0,
    aotOrder: orderFiles.length > 0 && orderFiles,
    trim: { remove: UNUSED.trim().split(/\s+/), locales: ['en'] },
    // A search runs in directories that its user does not trust, so no file there may configure Bun.
    autoloadBunfig: false,
    autoloadDotenv: false,
    autoloadPackageJson: false,
    autoloadTsconfig: false,
  },
});
