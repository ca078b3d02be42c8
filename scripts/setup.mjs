// Installs and builds whatever is missing or out of date, so that one command works on a fresh
// clone. It writes only to stderr: stdout belongs to the command that follows.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeAddonUrls } from './addon-urls.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

/** Runs `step` unless `stamp` shows that it last ran on the same inputs. */
async function whenChanged(stamp, inputs, step, setting = '') {
  const hash = createHash('sha256').update(
    `${process.version} ${process.platform} ${process.arch} ${setting}`,
  );
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  if ((await step()) !== false) writeFileSync(stamp, digest);
}

await whenChanged('node_modules/.installed', ['package-lock.json'], () => {
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  // When npm prepares a git URL or a pack, its own settings would steer this install too.
  const outer = /^npm_config_(global|location|prefix|install_links|dry_run|omit|workspaces?)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  const { status } = spawnSync(command, { env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
});

// Without a compiler this is tried again each time, so that installing one is enough.
await whenChanged(
  'dist/.compiled',
  ['src/native', 'scripts/compile.mjs', 'scripts/addon-stamp.mjs'],
  async () => {
    const { compileAddon } = await import('./compile.mjs');
    return compileAddon();
  },
  process.env.CC,
);

await whenChanged(
  'dist/.bundled',
  ['src', 'scripts', 'package.json', 'package-lock.json'],
  async () => {
    // A pack would take along what an older build has left.
    for (const name of existsSync('dist') ? readdirSync('dist') : [])
      if (name !== 'native' && name !== '.compiled') rmSync(`dist/${name}`, { recursive: true });
    await (await import('./bundle-command.mjs')).bundleCommand();
    await (await import('./bundle-library.mjs')).bundleLibrary();
  },
);
writeAddonUrls();
