// Prints the totals of JSON reports from vitest. A skipped test is a failure here.
import { readFileSync } from 'node:fs';

const reports = process.argv.slice(2).map((path) => JSON.parse(readFileSync(path, 'utf8')));
const total = (count) => reports.reduce((sum, report) => sum + report[count], 0);
const failed = total('numTotalTests') - total('numPassedTests');
console.log(`${total('numPassedTests')} passed, ${failed} failed`);
if (failed > 0 || !reports.every((report) => report.success)) process.exit(1);
