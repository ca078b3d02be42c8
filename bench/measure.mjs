import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOME } from './trees.mjs';

// Extra certificates add tens of milliseconds to every start of Node.
const { NODE_EXTRA_CA_CERTS, ...inherited } = process.env;
const env = { ...inherited, XDG_CACHE_HOME: HOME };

export function run(program, words) {
  const result = spawnSync(program, words, {
    cwd: HOME,
    env,
    encoding: 'latin1',
  });
  if (result.error) throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (result.status !== 0)
    throw new Error(`${program} ${words.join(' ')} failed:\n${result.stderr}`);
  return result;
}

/** Runs a command once, for the set of paths that it prints, its peak memory and its first thread's share. */
export function inspect(command, prepare) {
  if (prepare) run('sh', ['-ec', prepare]);
  // Some tools end a directory's path with a slash, or the last group with an empty line.
  const script = `./usage ${command} > output
    wc -l < output; sed 's|/$||; /^$/d' output | LC_ALL=C sort | sha1sum; rm output`;
  const { stdout, stderr } = run('sh', ['-ec', script]);
  const [count, digest] = stdout.split('\n');
  const notes = stderr.trim().split('\n');
  const [kibibytes, share] = notes.pop().split(' ').map(Number);
  return {
    count: Number(count),
    digest,
    megabytes: (kibibytes * 1024) / 1e6,
    share,
    note: notes.at(-1) ?? '',
  };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function timeOnce(command, prepare, output) {
  const report = join(HOME, 'round.json');
  run('hyperfine', [
    '-N',
    '--runs=1',
    `--output=${output}`,
    `--export-json=${report}`,
    ...(prepare ? ['--prepare', prepare] : []),
    command,
  ]);
  return JSON.parse(readFileSync(report, 'utf8')).results[0].mean * 1000;
}

/**
 * Median milliseconds. Each round runs every command once, so that drift hits them all alike, and
 * starts at another, since a command's time depends on what ran before it.
 */
export function timeInterleaved(commands, rounds, prepare, output) {
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const order = [...commands.keys()].map((index) => (index + round) % commands.length);
    if (round % 2) order.reverse();
    for (const index of order) times[index].push(timeOnce(commands[index], prepare, output));
  }
  return times.map(median);
}
