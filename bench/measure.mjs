import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOME } from './trees.mjs';

// Extra certificates add tens of milliseconds to every start of Node.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;

function run(program, words) {
  const result = spawnSync(program, words, {
    cwd: HOME,
    env,
    encoding: 'latin1',
    maxBuffer: 1 << 30,
  });
  if (result.error) throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (result.status !== 0)
    throw new Error(`${program} ${words.join(' ')} failed:\n${result.stderr}`);
  return result;
}

/** Runs a command once, for the set of paths that it prints and its peak memory. */
export function inspect(command) {
  const { stdout, stderr } = run('sh', ['-c', `exec /usr/bin/time -f %M ${command}`]);
  // Some tools end a directory's path with a slash.
  const paths = stdout.replaceAll('/\n', '\n').split('\n').slice(0, -1).sort();
  const notes = stderr.trim().split('\n');
  return {
    count: paths.length,
    digest: createHash('sha1').update(paths.join('\n')).digest('hex'),
    megabytes: (Number(notes.pop()) * 1024) / 1e6,
    note: notes.join(' '),
  };
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Median milliseconds. Each round runs every command once, so that drift hits them all alike. */
export function timeInterleaved(commands, rounds) {
  const report = join(HOME, 'round.json');
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    run('hyperfine', ['-N', '--runs=1', '--output=pipe', `--export-json=${report}`, ...commands]);
    const { results } = JSON.parse(readFileSync(report, 'utf8'));
    for (const [index, { mean }] of results.entries()) times[index].push(mean * 1000);
  }
  return times.map(median);
}
