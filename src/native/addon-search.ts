// Finds the addon for the library, in place of addon-file.ts. A bundler may have moved this code
// among an app's own files, so a file's name and place prove nothing about it.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ADDON_URLS } from './addon-urls';

/** The text that stamp.c puts in the addon. scripts/bundle-library.mjs supplies it. */
declare const ADDON_STAMP: string;

const TARGET = `${process.platform}-${process.arch}`;

function bundledAsset(): string | undefined {
  try {
    const url = ADDON_URLS[TARGET]?.();
    return url && fileURLToPath(url);
  } catch {
    return undefined; // The bundler left no `import.meta.url`, or made a URL that is no file's.
  }
}

function* installedCopies(start: string): Generator<string> {
  for (let folder = start; ; folder = dirname(folder)) {
    const path = join(folder, 'node_modules/tsfind/dist/native', `${TARGET}.node`);
    if (existsSync(path)) {
      // A folder above the app may be one that everybody can write to.
      const real = realpathSync(path);
      if ([0, process.geteuid?.()].includes(statSync(real).uid)) yield real;
    }
    if (folder === dirname(folder)) return;
  }
}

function* candidates(): Generator<string> {
  const asset = bundledAsset();
  if (asset) yield asset;
  if (typeof __dirname === 'string') {
    yield join(__dirname, 'native', `${TARGET}.node`);
    yield* installedCopies(__dirname);
  } else if (import.meta.url) {
    yield* installedCopies(dirname(fileURLToPath(import.meta.url)));
  }
}

/** Loading a file runs its code, so this must be known beforehand. */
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
  if (process.platform === 'win32') throw new Error('there is no addon for Windows');
  for (const path of candidates()) {
    if (!isOurs(path)) continue;
    load(path);
    return;
  }
  throw new Error(`found no native/${TARGET}.node from this version of tsfind`);
}
