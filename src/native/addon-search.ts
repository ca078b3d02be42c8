// Finds the native addon's file, and checks that the file belongs to tsfind. A bundler may have
// moved this code into an app's folder, which could hold another addon with the same name. The
// library build uses this module in place of addon-file.ts.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ADDON_URLS } from './addon-urls';
import { addonTarget } from './target';

/** The text that stamp.c puts in the addon. scripts/bundle-library.mjs supplies it. */
declare const ADDON_STAMP: string;

function bundledAsset(target: string): string | undefined {
  try {
    const url = ADDON_URLS[target]?.();
    return url && fileURLToPath(url);
  } catch {
    return undefined; // The bundler left no `import.meta.url`, or made a URL that is not a file URL.
  }
}

function* installedCopies(start: string, target: string): Generator<string> {
  for (let folder = start; ; folder = dirname(folder)) {
    // Skip the top of a drive, because any user may create C:\node_modules.
    if (process.platform === 'win32' && folder === dirname(folder)) return;
    const path = join(folder, 'node_modules/tsfind/dist/native', `${target}.node`);
    if (existsSync(path)) {
      // A folder above the app may be writable by anyone, so accept the addon only if root or the
      // current user owns it.
      const real = realpathSync(path);
      if ([0, process.geteuid?.()].includes(statSync(real).uid)) yield real;
    }
    // On Windows, search no higher than the nearest node_modules. Windows's stat does not give a
    // file's owner, so tsfind cannot tell whether another user planted an addon higher up.
    const isLast = process.platform === 'win32' && existsSync(join(folder, 'node_modules'));
    if (isLast || folder === dirname(folder)) return;
  }
}

function* candidates(target: string): Generator<string> {
  const asset = bundledAsset(target);
  if (asset) yield asset;
  if (typeof __dirname === 'string') {
    yield join(__dirname, 'native', `${target}.node`);
    yield* installedCopies(__dirname, target);
  } else if (import.meta.url) {
    yield* installedCopies(dirname(fileURLToPath(import.meta.url)), target);
  }
}

/**
 * Whether the file is this version's addon, judged by the build stamp in its bytes. The check reads
 * the file without loading it, because loading would run its code.
 */
function isOurs(path: string): boolean {
  try {
    return statSync(path).isFile() && readFileSync(path).includes(ADDON_STAMP);
  } catch (error) {
    if (/^E[MN]FILE$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return false;
  }
}

/** Calls `load` with the path of the addon. */
export function withAddonFile(load: (path: string) => void): void {
  const target = addonTarget();
  for (const path of candidates(target)) {
    if (!isOurs(path)) continue;
    load(path);
    return;
  }
  throw new Error(`found no native/${target}.node from this version of tsfind`);
}
