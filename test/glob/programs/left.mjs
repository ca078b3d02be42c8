import { glob, globStream } from 'tsfind/glob';
import { holdings } from '../../library/programs/holdings.mjs';

// Kept, so that it is not the garbage collector that frees them.
const streams = [];

await glob('**'); // Starts libuv's threads, which stay.
const before = await holdings();
for (let round = 0; round < 30; round++) {
  const controller = new AbortController();
  const [left, aborted] = [globStream('**'), globStream('**', { signal: controller.signal })];
  streams.push(left, aborted);
  for await (const _ of left) break;
  await aborted.next();
  controller.abort();
}
const after = await holdings();
console.log(
  `${streams.length} streams left ${after.descriptors - before.descriptors} descriptors and ${after.threads - before.threads} threads`,
);
