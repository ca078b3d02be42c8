// Times a glob from within, and prints the milliseconds as JSON.
// Usage: glob.mjs first MODULE ROOT PATTERN   one call, with the import
//        glob.mjs warm ROOT PATTERN MODULE... many calls, the modules taking turns
//        glob.mjs burst MODULE ROOT PATTERN   500 calls at once, with what the process holds meanwhile
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';

const WARM_UP = { calls: 5, milliseconds: 300 };
const MEASURED = { calls: 9, milliseconds: 1000 };

const digestOf = (paths) => createHash('sha1').update(paths.toSorted().join('\n')).digest('hex');

async function first(module, cwd, pattern) {
  const start = performance.now();
  const { glob } = await import(module);
  const paths = await glob(pattern, { cwd });
  return { time: performance.now() - start, count: paths.length, digest: digestOf(paths) };
}

async function takeTurns(globs, cwd, pattern, { calls, milliseconds }) {
  const times = globs.map(() => []);
  const end = performance.now() + milliseconds;
  for (let round = 0; round < calls || performance.now() < end; round++) {
    for (const index of round % 2 ? [...globs.keys()].reverse() : globs.keys()) {
      const start = performance.now();
      await globs[index](pattern, { cwd });
      times[index].push(performance.now() - start);
    }
  }
  return times;
}

async function warm(cwd, pattern, ...modules) {
  const globs = await Promise.all(modules.map(async (module) => (await import(module)).glob));
  await takeTurns(globs, cwd, pattern, WARM_UP);
  return takeTurns(globs, cwd, pattern, MEASURED);
}

const countIn = (folder) => readdirSync(`/proc/self/${folder}`).length;

async function burst(module, cwd, pattern) {
  const { glob } = await import(module);
  const before = countIn('fd');
  const peak = { descriptors: 0, threads: 0 };
  const sample = () => {
    peak.descriptors = Math.max(peak.descriptors, countIn('fd') - before);
    peak.threads = Math.max(peak.threads, countIn('task'));
  };
  const timer = setInterval(sample, 2);
  const start = performance.now();
  const calls = Array.from({ length: 500 }, () => glob(pattern, { cwd }).finally(sample));
  sample();
  const results = await Promise.all(calls);
  const time = performance.now() - start;
  clearInterval(timer);
  const megabytes = process.resourceUsage().maxRSS / 1024;
  return { time, ...peak, megabytes, digest: [...new Set(results.map(digestOf))].join() };
}

const [way, ...words] = process.argv.slice(2);
console.log(JSON.stringify(await { first, warm, burst }[way](...words)));
