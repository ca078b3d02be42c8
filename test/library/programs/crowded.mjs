// Many searches at once, while the program reads files of its own.
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { glob, scan } from 'tsfind';

const countIn = (folder) => readdirSync(`/proc/self/${folder}`).length;
const searches = [
  () => glob('**/f'),
  () => glob('**/f', { gitignore: true, onError: () => {} }),
  () => scan().recursive().files().noHidden().exclude('wide').paths(),
];
const expected = await Promise.all(searches.map(async (search) => String(await search())));
await readFile('/proc/self/stat'); // Starts libuv's threads, which stay.

const before = { fd: countIn('fd'), task: countIn('task') };
const peak = { ...before };
async function isRight(_, number) {
  const found = await searches[number % 3]();
  await readFile('/proc/self/stat');
  for (const folder of ['fd', 'task']) peak[folder] = Math.max(peak[folder], countIn(folder));
  return found.length === 600 && String(found) === expected[number % 3];
}
const results = await Promise.all(Array.from({ length: 150 }, isRight));
const figures = { descriptors: peak.fd - before.fd, threads: peak.task - before.task };
console.log(JSON.stringify({ right: results.filter(Boolean).length, ...figures }));
