// The job `glob`. Its calls are too short to time from outside, so a program times itself.
import { installed } from './installed.mjs';
import { median, run } from './measure.mjs';

const PROGRAM = installed('programs/glob.mjs');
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

const BURST_FIGURES = ['time', 'descriptors', 'threads', 'megabytes'];
const burstLine = (figure, module) => `${module} 500 at once, ${figure}`;

function bursts(tree) {
  const reports = MODULES.map((module) => report('burst', module, `${tree}/net`, '**/*.c'));
  if (reports[0].digest !== reports[1].digest)
    throw new Error('500 calls at once gave other paths than tinyglobby');
  return MODULES.flatMap((module, index) =>
    BURST_FIGURES.map((figure) => [burstLine(figure, module), reports[index][figure]]),
  );
}

function burstRatio(label, figure, target, compare) {
  const of = (value) => compare(...MODULES.map((module) => value(burstLine(figure, module))));
  return { label: `500 calls at once, ${label}`, target, of };
}

function timeAll(tree, rounds) {
  const times = new Map(bursts(tree));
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
  console.log(`\n### ${name}\n\n| call | median, in ms unless named |\n|---|--:|`);
  for (const line of results[0].keys())
    console.log(`| \`${line}\` | ${median(results.map((times) => times.get(line))).toFixed(2)} |`);
  return results;
}

export const GLOB_JOB = {
  tree: 'small',
  measure,
  ratios: Object.entries(TARGETS)
    .flatMap(([pattern, targets]) =>
      WAYS.map((way, at) => ({
        label: `\`${pattern}\`, ${way} / tinyglobby`,
        target: targets[at],
        of: (time) =>
          time(lineOf(pattern, way, MODULES[0])) / time(lineOf(pattern, way, MODULES[1])),
      })),
    )
    .concat(
      burstRatio('time / tinyglobby', 'time', 0.6, (ours, theirs) => ours / theirs),
      burstRatio('descriptors', 'descriptors', 100, (ours) => ours),
      burstRatio('threads beyond tinyglobby', 'threads', 8, (ours, theirs) => ours - theirs),
      burstRatio('memory / tinyglobby', 'megabytes', 1, (ours, theirs) => ours / theirs),
    ),
};
