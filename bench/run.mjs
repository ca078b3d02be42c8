// Usage: npm run bench -- [--rounds N] [--runs N] [--chart FILE] [JOB...]

import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, type } from 'node:os';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import { JOBS } from './jobs.mjs';
import { inspect, median, timeInterleaved } from './measure.mjs';
import { commandFor, TOOLS } from './tools.mjs';
import { ensureTree } from './trees.mjs';

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

/** Prints the job's table, and returns for each run a map from its lines to their times. */
function measure(name, job, { rounds, runs }, prepare) {
  const { same, beside = [], roundsTimes = 1, output = 'null' } = job;
  const lines = [...same, ...beside].filter(commandFor);
  inspect(commandFor(lines[0]), prepare); // Warms the cache, since slow reads would add threads and memory.
  const facts = lines.map((line) => inspect(commandFor(line), prepare));
  for (const [index, line] of lines.entries()) {
    if (!same.includes(line) || facts[index].digest === facts[0].digest) continue;
    throw new Error(
      `"${line}" printed other paths (${facts[index].count}) than "${lines[0]}" (${facts[0].count})`,
    );
  }

  const results = Array.from({ length: runs }, () => {
    const times = timeInterleaved(
      lines.map(commandFor),
      Math.ceil(rounds * roundsTimes),
      prepare,
      output,
    );
    return new Map(lines.map((line, index) => [line, times[index]]));
  });
  console.log(`\n### ${name}: ${facts[0].count.toLocaleString('en')} lines\n`);
  console.log(
    '| command | median ms | first ÷ this | peak MB | JavaScript share |\n|---|--:|--:|--:|--:|',
  );
  for (const [index, line] of lines.entries()) {
    const { megabytes, share, note } = facts[index];
    printRow(
      `\`${line.replaceAll('|', '\\|')}\`${note && ` (${note})`}`,
      median(results.map((times) => times.get(line))).toFixed(0),
      median(results.map((times) => times.get(lines[0]) / times.get(line))).toFixed(2),
      megabytes.toFixed(0),
      line.startsWith('tsfind') && !line.includes(' | ') ? share.toFixed(2) : '',
    );
  }
  return results;
}

function runJob(name, job, repeats) {
  for (const tree of [job.tree].flat()) ensureTree(tree);
  let mounted;
  try {
    mounted = job.mount?.();
  } catch (error) {
    console.log(`\n### ${name}: skipped, since it cannot mount: ${error.stderr || error.message}`);
    return [];
  }
  try {
    return (job.measure ?? measure)(name, job, repeats, job.prepare ?? mounted?.prepare);
  } finally {
    mounted?.unmount();
  }
}

function printSummary(names, results) {
  console.log('\n### Summary\n\n| job | ratio | middle run | all runs | target |');
  console.log('|---|---|--:|---|--:|');
  for (const [index, name] of names.entries()) {
    for (const { label, target = '', of } of JOBS[name].ratios ?? []) {
      const values = results[index].map((times) => of((line) => times.get(line)));
      const middle = median(values);
      if (Number.isNaN(middle)) continue; // A peer is missing.
      const verdict = target && middle > target ? `${target}, missed` : target;
      const all = values.map((value) => value.toFixed(2)).join(' ');
      printRow(name, label, middle.toFixed(2), all, verdict);
    }
  }
}

/** The lines that do the same work, with their times. */
function barsOf({ same }, results) {
  const lines = same?.filter(commandFor) ?? [...results[0].keys()];
  return lines.map((line) => ({ line, time: median(results.map((times) => times.get(line))) }));
}

function count(flag, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${flag} takes a positive whole number`);
  return Number(text);
}

try {
  const options = {
    rounds: { type: 'string', default: '9' },
    runs: { type: 'string', default: '1' },
    chart: { type: 'string' },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const names = positionals.length > 0 ? positionals : Object.keys(JOBS);
  if (!names.every((name) => name in JOBS))
    throw new Error(`the jobs are ${Object.keys(JOBS).join(', ')}`);
  const repeats = { rounds: count('rounds', values.rounds), runs: count('runs', values.runs) };

  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${type()} ${release()}`);
  const versions = Object.entries(TOOLS).map(([name, tool]) =>
    tool ? tool.version : `no ${name}`,
  );
  console.log(versions.filter(Boolean).join('; '));
  const results = names.map((name) => runJob(name, JOBS[name], repeats));
  printSummary(names, results);
  if (values.chart) {
    const title = `${names[0]}: median wall time, shorter is better`;
    writeFileSync(values.chart, chart(title, barsOf(JOBS[names[0]], results[0])));
  }
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exit(1);
}
