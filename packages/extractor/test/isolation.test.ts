import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

test("the package, as last built, leaves the parsers of an app's mp4box alone", () => {
  const app = `
    import { BoxParser } from 'mp4box';
    const before = 'avc1' in BoxParser.sampleEntry;
    await import('./dist/mp4.js');
    console.log(JSON.stringify({ before, after: 'avc1' in BoxParser.sampleEntry }));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '--eval', app], {
    cwd: new URL('..', import.meta.url),
    encoding: 'utf8',
  });
  expect(JSON.parse(printed)).toEqual({ before: true, after: true });
});
