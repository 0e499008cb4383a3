// Prints "N passed, N failed" for a CI run. Usage: count-results.js <Vitest JSON report> [name of a failed step]...
// Plain JavaScript, because it must also work when installing has failed.
import { existsSync, readFileSync } from 'node:fs';
import process from 'node:process';

const [reportPath = '', ...failedSteps] = process.argv.slice(2);
/** @type {{ status: string, assertionResults: { status: string }[] }[]} */
const files = existsSync(reportPath) ? JSON.parse(readFileSync(reportPath, 'utf8')).testResults : [];

let passed = 0;
let failed = 0;
for (const { status, assertionResults } of files) {
  const passes = assertionResults.filter((result) => result.status === 'passed').length;
  passed += passes;
  // A skipped test counts as failed, and so does a file that could not be loaded.
  failed += Math.max(assertionResults.length - passes, status === 'failed' ? 1 : 0);
}
// The test step can fail with no failed test, as when the build breaks or an error goes unhandled.
if (failedSteps.includes('test') || passed === 0) failed = Math.max(failed, 1);
failed += failedSteps.filter((step) => step !== 'test').length;

if (failedSteps.length > 0) process.stdout.write(`Failed steps: ${failedSteps.join(', ')}\n`);
process.stdout.write(`${passed} passed, ${failed} failed\n`);
process.exitCode = failed === 0 ? 0 : 1;
