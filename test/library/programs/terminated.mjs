import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { scan } from 'tsfind';
import { holdings } from './holdings.mjs';

const everything = scan().recursive();

async function scanAndTerminate(_, number) {
  const worker = new Worker(new URL(import.meta.url), { workerData: number });
  const [count] = await once(worker, 'message');
  await sleep(number * 3);
  await worker.terminate();
  return count;
}

if (isMainThread) {
  await everything.count();
  const before = await holdings();
  const counts = new Set(await Promise.all(Array.from({ length: 12 }, scanAndTerminate)));
  const left = (await holdings()).threads - before.threads;
  console.log(`${[...counts]} entries each, and ${left} threads left`);
} else {
  parentPort.postMessage(await everything.count());
  for (;;) await (workerData % 2 ? everything.count() : everything.pathsSync());
}
