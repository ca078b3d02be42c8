// Prints the totals of a JSON report from vitest. A skipped test is a failure here.
import { readFileSync } from 'node:fs';

const report = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const failed = report.numTotalTests - report.numPassedTests;
console.log(`${report.numPassedTests} passed, ${failed} failed`);
if (failed > 0 || !report.success) process.exit(1);
