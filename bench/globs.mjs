// The job `glob`. Its calls are too short to time from outside, so a program times itself.
import { fileURLToPath } from 'node:url';
import { median, run } from './measure.mjs';

const PROGRAM = fileURLToPath(new URL('programs/glob.mjs', import.meta.url));
const MODULES = ['tsfind/glob', 'tinyglobby'];
/** For each pattern, the targets for a warm call and for the first. */
const TARGETS = { 'init/*.c': [1.2, 1.2], 'drivers/net/**/*.c': [0.5, 0.8], '**/*.c': [0.5, 0.6] };
const WAYS = ['warm', 'first call'];

const report = (...words) => JSON.parse(run(process.execPath, [PROGRAM, ...words]).stdout);
const lineOf = (pattern, way, module) => `${module} ${pattern}, ${way}`;

function firstCalls(tree, pattern, rounds) {
  const reports = MODULES.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const index of round % 2 ? [1, 0] : [0, 1])
      reports[index].push(report('first', MODULES[index], tree, pattern));
  }
  const [[ours], [theirs]] = reports;
  if (ours.digest !== theirs.digest)
    throw new Error(
      `${pattern} gave other paths (${ours.count}) than tinyglobby (${theirs.count})`,
    );
  return reports.map((each) => each.map(({ time }) => time));
}

function timeAll(tree, rounds) {
  const times = new Map();
  for (const pattern of Object.keys(TARGETS)) {
    const byWay = [report('warm', tree, pattern, ...MODULES), firstCalls(tree, pattern, rounds)];
    for (const [at, way] of WAYS.entries()) {
      for (const [index, module] of MODULES.entries())
        times.set(lineOf(pattern, way, module), median(byWay[at][index]));
    }
  }
  return times;
}

/** Prints the job's table, and returns for each run a map from its lines to their times. */
function measure(name, { tree }, { rounds, runs }) {
  const results = Array.from({ length: runs }, () => timeAll(tree, rounds));
  console.log(`\n### ${name}\n\n| call | median ms |\n|---|--:|`);
  for (const line of results[0].keys())
    console.log(`| \`${line}\` | ${median(results.map((times) => times.get(line))).toFixed(2)} |`);
  return results;
}

export const GLOB_JOB = {
  tree: 'small',
  measure,
  ratios: Object.entries(TARGETS).flatMap(([pattern, targets]) =>
    WAYS.map((way, at) => ({
      label: `\`${pattern}\`, ${way} / tinyglobby`,
      target: targets[at],
      of: (time) => time(lineOf(pattern, way, MODULES[0])) / time(lineOf(pattern, way, MODULES[1])),
    })),
  ),
};
