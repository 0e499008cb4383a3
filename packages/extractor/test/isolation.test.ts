import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import * as mp4box from 'mp4box/simple';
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

test('tests run the pruned mp4box, which has the parsers that the box tree needs and no others', () => {
  expect(Object.keys(mp4box)).toEqual(['BoxParser']);
  expect(Object.keys(mp4box.BoxParser.box).sort().join(' ')).toBe(
    'free mdhd mdia minf moof moov mvex mvhd sidx stbl tfhd tkhd traf trak trun',
  );
});

test('the package, as last built, has the pruned mp4box', () => {
  const dist = new URL('../dist/', import.meta.url);
  const scripts = readdirSync(dist).filter((name) => name.endsWith('.js'));
  const code = scripts.map((name) => readFileSync(new URL(name, dist), 'utf8')).join('');
  expect(code.match(/\b(trunBox|ISOFile|DataStream) =/g)).toEqual(['trunBox =']);
});
