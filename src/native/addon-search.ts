// Finds the addon for the library, in place of addon-file.ts. A bundler may have moved this code
// into an app's own folder. A file there may have the expected name and yet be a different addon.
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
      // Every user may be able to write to a folder above the app, so the file's owner is checked.
      const real = realpathSync(path);
      if ([0, process.geteuid?.()].includes(statSync(real).uid)) yield real;
    }
    // On Windows a stat gives no owner to check, so the search ends at the nearest node_modules.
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

/** Loading a file runs its code, so the stamp is checked before the file is loaded. */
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
