import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** The C sources and headers, relative to src/native. */
export function nativeFiles() {
  return readdirSync('src/native', { recursive: true })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => /\.[ch]$/.test(name))
    .sort();
}

/** A text that the addon and the library both hold, and that changes with the C sources. */
export function addonStamp() {
  const hash = createHash('sha256');
  for (const name of nativeFiles()) hash.update(readFileSync(`src/native/${name}`));
  return `tsfind-addon-${hash.digest('hex').slice(0, 32)}`;
}
