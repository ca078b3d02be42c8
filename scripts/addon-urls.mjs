import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

export const ADDON_URLS_FILE = 'dist/addon-urls.mjs';

/**
 * Lists the addons in the form that makes webpack copy them. It fails on a file that is missing,
 * so the list must follow what has been built.
 */
export function writeAddonUrls() {
  mkdirSync('dist/native', { recursive: true });
  const lines = readdirSync('dist/native')
    .filter((name) => name.endsWith('.node'))
    .sort()
    .map(
      (name) => `  '${name.slice(0, -5)}': () => new URL('./native/${name}', import.meta.url),\n`,
    );
  const text = `export const ADDON_URLS = {\n${lines.join('')}};\n`;
  if (!existsSync(ADDON_URLS_FILE) || readFileSync(ADDON_URLS_FILE, 'utf8') !== text)
    writeFileSync(ADDON_URLS_FILE, text);
}
