import { startOrigin } from '@exoweb/origin';
import { expect, onTestFinished } from 'vitest';
import { test } from '../../src/test';

const entry = new URL('contract-page.ts', import.meta.url);

test('blob: URLs and Files keep the DataSource contract', async ({ openPage }) => {
  const page = await openPage({ entry });
  expect(await page.evaluate(() => app.runContract('blob:'))).toEqual([]);
  expect(await page.evaluate(() => app.runContract('File'))).toEqual([]);
});

test('HTTP keeps the contract across origins, with no preflight', async ({ openPage }) => {
  const page = await openPage({ entry });
  const other = await startOrigin({ cors: true });
  onTestFinished(() => other.close());
  const contents = await page.evaluate(() => app.contents());
  const faults = { plain: {}, hidden: { hideContentRange: true }, whole: { ignoreRange: true }, gzip: { gzip: true } };
  for (const [name, fault] of Object.entries(faults)) {
    for (const content of contents) {
      other.route(`/${name}/${content.length}`, Uint8Array.from(content));
      other.fault(`/${name}/${content.length}`, fault);
    }
    const failures = await page.evaluate((base) => app.runContract('http', base, false), other.url(`/${name}/`));
    expect.soft(failures, name).toEqual([]);
  }
  expect(new Set(other.requests.map(({ method }) => method))).toEqual(new Set(['GET']));
});
