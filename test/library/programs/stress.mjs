// A seeded mix of all ways to start and to stop a search. Each must be right or reject, and leave nothing.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { glob, globStream, globSync, mime, openDir, scan } from 'tsfind';
import { holdings } from './holdings.mjs';

const everything = scan().recursive();
const WHOLE = {
  glob: () => glob('**/f'),
  globSync: () => globSync('d2/**'),
  ignoring: () => glob('d[1-3]/**', { gitignore: true }),
  scan: () => everything.onError(() => 'skip').paths(),
  unsorted: async () => (await everything.unsorted().workers(7).paths()).sort(),
  contents: () => scan('d4').recursive().match(mime('inode')).paths(),
};

/** It runs the first step of an iterator, and drops the iterator without closing it. */
async function abandon(iterable) {
  await iterable[Symbol.asyncIterator]().next();
}

const CUT_SHORT = {
  async abort(delay) {
    const controller = new AbortController();
    setTimeout(() => controller.abort(Object.assign(new Error(), { code: 'ABORTED' })), delay);
    await everything.signal(controller.signal).count();
  },
  abandonScan: () => abandon(everything),
  abandonGlob: () => abandon(globStream('**')),
  async leave() {
    for await (const _ of openDir('wide')) break;
  },
  async terminate(delay) {
    const worker = new Worker(new URL(import.meta.url), { workerData: delay });
    await once(worker, 'message');
    await sleep(delay);
    await worker.terminate();
  },
};

async function main() {
  const { default: fc } = await import('fast-check');
  const expected = {};
  for (const [name, search] of Object.entries(WHOLE)) expected[name] = String(await search());
  await CUT_SHORT.terminate(0);
  const before = await holdings();

  const counts = { right: 0, wrong: 0, rejected: 0 };
  let hasWorker = false;
  async function run([name, delay]) {
    // A worker takes descriptors of its own, and Node aborts if it cannot have them.
    if (name === 'terminate' && hasWorker) return;
    hasWorker ||= name === 'terminate';
    await sleep(delay);
    try {
      if (name in CUT_SHORT) await CUT_SHORT[name](delay);
      else counts[String(await WHOLE[name]()) === expected[name] ? 'right' : 'wrong']++;
    } catch (error) {
      const { code } = error.errors?.[0] ?? error;
      if (code === 'EMFILE') counts.rejected++;
      else if (code !== 'ABORTED') throw error;
    }
    if (name === 'terminate') hasWorker = false;
  }
  const action = fc.tuple(fc.constantFrom(...Object.keys({ ...WHOLE, ...CUT_SHORT })), fc.nat(30));
  for (const round of fc.sample(fc.array(action, { minLength: 30, maxLength: 40 }), {
    seed: 24,
    numRuns: 8,
  }))
    await Promise.all(round.map(run));

  // Only the collector can free an abandoned iterator.
  for (let round = 0; round < 3; round++) await sleep(50).then(globalThis.gc);
  const after = await holdings();
  const left = {
    descriptors: after.descriptors - before.descriptors,
    threads: after.threads - before.threads,
  };
  console.log(JSON.stringify({ ...counts, ...left }));
}

if (isMainThread) {
  await main();
} else {
  parentPort.postMessage('started');
  for (;;)
    await (workerData % 2 ? Promise.all([WHOLE.glob(), WHOLE.scan()]) : everything.pathsSync());
}
