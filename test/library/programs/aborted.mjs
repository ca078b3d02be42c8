import fc from 'fast-check';
import { openDir, scan } from 'tsfind';
import { holdings } from './holdings.mjs';

const everything = scan().recursive();
// Kept, so that it is not the garbage collector that frees them.
const sources = [];

async function stopAfter([count, how, source]) {
  const controller = new AbortController();
  const search = (source === 'unsorted' ? everything.unsorted() : everything).signal(
    controller.signal,
  );
  const isHandle = source === 'handle';
  const iterable = isHandle ? openDir('wide') : search[Symbol.asyncIterator]();
  sources.push(iterable);
  if (how === 'timer') setTimeout(() => controller.abort('stop'), count % 4);
  let seen = 0;
  for await (const _ of iterable) {
    if (++seen < count) continue;
    if (how === 'break' || isHandle) break;
    if (how === 'throw') throw 'stop';
    if (how === 'abort') controller.abort('stop');
  }
}

await everything.count(); // Starts libuv's threads, which stay.
const before = await holdings();
const plan = fc.tuple(
  fc.nat(700),
  fc.constantFrom('break', 'throw', 'abort', 'timer'),
  fc.constantFrom('sorted', 'unsorted', 'sorted', 'unsorted', 'handle'),
);
for (const drawn of fc.sample(plan, { seed: 1, numRuns: 1000 })) {
  await stopAfter(drawn).catch((error) => error === 'stop' || Promise.reject(error));
}
const after = await holdings();
console.log(
  `${sources.length} scans left ${after.descriptors - before.descriptors} descriptors and ${after.threads - before.threads} threads`,
);
