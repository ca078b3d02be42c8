import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** A text that the addon and the library both hold, and that changes with the C sources. */
export function addonStamp() {
  const hash = createHash('sha256');
  for (const name of readdirSync('src/native').sort()) {
    if (/\.[ch]$/.test(name)) hash.update(readFileSync(`src/native/${name}`));
  }
  return `tsfind-addon-${hash.digest('hex').slice(0, 32)}`;
}
