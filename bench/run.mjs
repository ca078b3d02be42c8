// Usage: npm run bench -- [--rounds N] [--chart FILE] [JOB...]

import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, type } from 'node:os';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import { JOBS } from './jobs.mjs';
import { inspect, timeInterleaved } from './measure.mjs';
import { commandFor, TOOLS } from './tools.mjs';
import { ensureTree } from './trees.mjs';

function measure(name, { same, beside = [], roundsTimes = 1 }, rounds, prepare) {
  const lines = [...same, ...beside].filter(commandFor);
  inspect(commandFor(lines[0])); // Warms the cache, since slow reads would add threads and memory.
  const facts = lines.map((line) => inspect(commandFor(line)));
  for (const [index, line] of lines.entries()) {
    if (!same.includes(line) || facts[index].digest === facts[0].digest) continue;
    throw new Error(
      `"${line}" printed other paths (${facts[index].count}) than "${lines[0]}" (${facts[0].count})`,
    );
  }

  const times = timeInterleaved(lines.map(commandFor), Math.ceil(rounds * roundsTimes), prepare);
  console.log(`\n### ${name}: ${facts[0].count.toLocaleString('en')} lines\n`);
  console.log('| command | median ms | first ÷ this | peak MB |\n|---|--:|--:|--:|');
  for (const [index, line] of lines.entries()) {
    const { megabytes, note } = facts[index];
    const label = `\`${line.replaceAll('|', '\\|')}\`${note && ` (${note})`}`;
    const cells = [
      label,
      times[index].toFixed(0),
      (times[0] / times[index]).toFixed(2),
      megabytes.toFixed(0),
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
  return lines
    .map((line, index) => ({ line, time: times[index] }))
    .filter(({ line }) => !line.includes('head'));
}

function runJob(name, job, rounds) {
  ensureTree(job.tree);
  let mounted;
  try {
    mounted = job.mount?.();
  } catch (error) {
    console.log(`\n### ${name}: skipped, since it cannot mount: ${error.stderr || error.message}`);
    return [];
  }
  try {
    return measure(name, job, rounds, mounted?.prepare);
  } finally {
    mounted?.unmount();
  }
}

try {
  const options = { rounds: { type: 'string', default: '9' }, chart: { type: 'string' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const names = positionals.length > 0 ? positionals : Object.keys(JOBS);
  if (!names.every((name) => name in JOBS))
    throw new Error(`the jobs are ${Object.keys(JOBS).join(', ')}`);
  if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error('--rounds takes a positive whole number');

  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${type()} ${release()}`);
  const versions = Object.entries(TOOLS).map(([name, tool]) =>
    tool ? tool.version : `no ${name}`,
  );
  console.log(versions.filter(Boolean).join('; '));
  const [first] = names.map((name) => runJob(name, JOBS[name], Number(values.rounds)));
  if (values.chart)
    writeFileSync(values.chart, chart(`${names[0]}: median wall time, shorter is better`, first));
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exit(1);
}
