import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint({
  cwd: fileURLToPath(new URL('../../..', import.meta.url)),
  overrideConfig: tseslint.configs.disableTypeChecked,
});

async function brokenRules(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `packages/${file}` });
  return messages.map(({ ruleId }) => ruleId);
}

test.each([
  'setTimeout(console.log, 1);',
  'globalThis.setInterval(console.log, 1);',
  'Date.now();',
  'new Date();',
  'AbortSignal.timeout(1);',
  'performance.now();',
  'self.fetch("a");',
  'new VideoDecoder({});',
])('%s is banned in the core and nowhere else', async (code) => {
  expect(await brokenRules('exoplayer/src/a.ts', code)).toEqual([expect.stringContaining('no-restricted')]);
  expect(await brokenRules('output/src/a.ts', code)).toEqual([]);
});

test.each([
  ['common/src/clock.ts', 'setTimeout(Date.now);', 'fetch("a");'],
  ['datasource/src/http-data-source.ts', 'fetch("a");', 'setTimeout(console.log);'],
])('%s may use only what it wraps', async (file, allowed, banned) => {
  expect(await brokenRules(file, allowed)).toEqual([]);
  expect(await brokenRules(file, banned)).toEqual(['no-restricted-globals']);
});

test('source needs return types and tests do not', async () => {
  const code = 'export function one() { return 1; }';
  expect(await brokenRules('ui/src/a.ts', code)).toContain('@typescript-eslint/explicit-function-return-type');
  expect(await brokenRules('ui/test/a.test.ts', code)).toEqual([]);
});
