// Prints the totals of JSON reports from vitest. A skipped test is a failure, except in a report whose
// name starts with `wine`. There a test may be skipped with a reason, as long as enough others pass.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';

/** The least number of tests that must pass under wine for each engine, by the start of their files' paths. */
const WINE_FLOORS = {
  'test/remove/': 125,
  'test/content/duplicates': 30,
  'test/search/wholes': 20,
};

function testsOf(report) {
  return report.testResults.flatMap(({ name, assertionResults }) =>
    assertionResults.map((test) => ({ ...test, file: name })),
  );
}

/** An engine's name ends the title of each group that runs under both engines. */
const engineOf = ({ ancestorTitles }) => /\((native|portable)\)$/.exec(ancestorTitles[0])?.[1];

function shortfallsOf(tests) {
  return ['native', 'portable'].flatMap((engine) =>
    Object.entries(WINE_FLOORS).flatMap(([start, floor]) => {
      const { length } = tests.filter(
        (test) =>
          test.status === 'passed' && engineOf(test) === engine && test.file.includes(`/${start}`),
      );
      return length < floor
        ? `${length} of ${start}* passed with the ${engine} engine, not ${floor}`
        : [];
    }),
  );
}

const totals = { passed: 0, failed: 0, skipped: 0 };
const problems = [];
for (const path of process.argv.slice(2)) {
  const report = JSON.parse(readFileSync(path, 'utf8'));
  const tests = testsOf(report);
  const isFromWine = basename(path).startsWith('wine');
  for (const { status, meta } of tests) {
    if (status === 'passed') totals.passed++;
    else if (isFromWine && status === 'skipped' && meta.skipReason) totals.skipped++;
    else totals.failed++;
  }
  if (!report.success) problems.push(`${path}: the run failed`);
  if (isFromWine) problems.push(...shortfallsOf(tests).map((text) => `${path}: ${text}`));
}

for (const problem of problems) console.error(problem);
if (totals.skipped > 0) console.log(`${totals.skipped} skipped under wine, each with a reason`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
if (totals.failed > 0 || problems.length > 0) process.exit(1);
