// Usage: npm run bench -- [--rounds N] [JOB...]
import { availableParallelism, cpus, release, type } from 'node:os';
import { parseArgs } from 'node:util';
import { JOBS } from './jobs.mjs';
import { inspect, timeInterleaved } from './measure.mjs';
import { commandFor, TOOLS } from './tools.mjs';
import { ensureTree } from './trees.mjs';

function runJob(name, { tree, same, beside = [] }, rounds) {
  ensureTree(tree);
  const lines = [...same, ...beside].filter(commandFor);
  const facts = lines.map((line) => inspect(commandFor(line)));
  for (const [index, line] of lines.entries()) {
    if (!same.includes(line) || facts[index].digest === facts[0].digest) continue;
    throw new Error(
      `"${line}" printed other paths (${facts[index].count}) than "${lines[0]}" (${facts[0].count})`,
    );
  }

  const times = timeInterleaved(lines.map(commandFor), rounds);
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
}

try {
  const options = { rounds: { type: 'string', default: '9' } };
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
  for (const name of names) runJob(name, JOBS[name], Number(values.rounds));
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exit(1);
}
