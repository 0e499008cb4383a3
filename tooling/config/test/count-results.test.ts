import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const script = fileURLToPath(new URL('../bin/count-results.js', import.meta.url));
const file = (status, ...tests) => ({ status, assertionResults: tests.map((status) => ({ status })) });

test.each([
  ['all is well', [file('passed', 'passed', 'passed')], [], '2 passed, 0 failed', 0],
  ['tests fail or are skipped', [file('failed', 'passed', 'failed', 'skipped')], ['test'], '1 passed, 2 failed', 1],
  ['a file does not load', [file('passed', 'passed'), file('failed')], ['test'], '1 passed, 1 failed', 1],
  ['another step fails', [file('passed', 'passed')], ['lint'], '1 passed, 1 failed', 1],
  ['no test ran', undefined, ['test'], '0 passed, 1 failed', 1],
])('the last line of CI when %s', (_, testResults, failedSteps, line, exitCode) => {
  const directory = mkdtempSync(join(tmpdir(), 'exoweb-results-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const report = join(directory, 'report.json');
  if (testResults) writeFileSync(report, JSON.stringify({ testResults }));
  const { stdout, status } = spawnSync(process.execPath, [script, report, ...failedSteps], { encoding: 'utf8' });
  expect([stdout.trim().split('\n').at(-1), status]).toEqual([line, exitCode]);
});
