import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOME } from './trees.mjs';

// Extra certificates add tens of milliseconds to every start of Node.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;

/** A command's output goes to a pipe, unless it ends with this. */
const DISCARDED = ' >/dev/null';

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

/** Runs a command once, for the set of paths that it prints and its peak memory. */
export function inspect(command, prepare) {
  if (prepare) run('sh', ['-ec', prepare]);
  // Some tools end a directory's path with a slash, or the last group with an empty line.
  const script = `/usr/bin/time -f %M ${command.replace(DISCARDED, '')} > output
    wc -l < output; sed 's|/$||; /^$/d' output | LC_ALL=C sort | sha1sum; rm output`;
  const { stdout, stderr } = run('sh', ['-ec', script]);
  const [count, digest] = stdout.split('\n');
  const notes = stderr.trim().split('\n');
  return {
    count: Number(count),
    digest,
    megabytes: (Number(notes.pop()) * 1024) / 1e6,
    note: notes.join(' '),
  };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function timeOnce(command, prepare) {
  const report = join(HOME, 'round.json');
  run('hyperfine', [
    '-N',
    '--runs=1',
    `--output=${command.endsWith(DISCARDED) ? 'null' : 'pipe'}`,
    `--export-json=${report}`,
    ...(prepare ? ['--prepare', prepare] : []),
    command.replace(DISCARDED, ''),
  ]);
  return JSON.parse(readFileSync(report, 'utf8')).results[0].mean * 1000;
}

/**
 * Median milliseconds. Each round runs every command once, so that drift hits them all alike, and
 * starts at another, since a command's time depends on what ran before it.
 */
export function timeInterleaved(commands, rounds, prepare) {
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const order = [...commands.keys()].map((index) => (index + round) % commands.length);
    if (round % 2) order.reverse();
    for (const index of order) times[index].push(timeOnce(commands[index], prepare));
  }
  return times.map(median);
}
