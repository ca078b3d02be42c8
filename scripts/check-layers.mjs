// Checks that each folder of src imports only from the folders below it, which rules out circles between
// folders. Biome's rules would miss the imports that are made with `require`.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

// The table in docs/architecture.md is the one list of the folders, with the highest first.
const rows = readFileSync('docs/architecture.md', 'utf8').matchAll(/^\| `(\w+)` +\|/gm);
const folders = [...rows].map(([, folder]) => folder);

const faults = [];
for (const name of readdirSync('src', { recursive: true }).filter((each) =>
  /[\\/].*\.ts$/.test(each),
)) {
  const file = name.replaceAll('\\', '/');
  const [own] = file.split('/');
  if (!folders.includes(own))
    faults.push(`src/${file}: docs/architecture.md does not list its folder`);
  const text = readFileSync(`src/${file}`, 'utf8');
  for (const [, path] of text.matchAll(/\b(?:from|import|require)[\s(]+['`](\.[^'`]*)['`]/g)) {
    const [other] = posix.join(posix.dirname(file), path).split('/');
    if (other !== '..' && folders.indexOf(other) < folders.indexOf(own))
      faults.push(`src/${file}: ${path} is higher in the table of docs/architecture.md`);
  }
}
for (const fault of new Set(faults)) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
