import { expect, test } from 'vitest';
import { parse, runs } from './parse';

const tt = (body, { root = '', head = '' } = {}) =>
  `<tt xmlns="http://www.w3.org/ns/ttml" xmlns:s="http://www.w3.org/ns/ttml#styling" ${root}><head>${head}</head><body>${body}</body></tt>`;
const read = (body, options) => parse('ttml', tt(body, options), options);
const NTSC = 'ttp:frameRate="30" ttp:frameRateMultiplier="1000 1001"';

test.each([
  ['1.5h', '', 5400e6],
  ['2m', '', 120e6],
  ['250ms', '', 250_000],
  ['25000000t', 'ttp:tickRate="10000000"', 2_500_000],
  ['60f', NTSC, 2_002_000],
  ['00:00:01:05.1', 'ttp:frameRate="25" ttp:subFrameRate="2"', 1_220_000],
  ['00:00:01:500', '', 1_500_000],
  ['00:10:00:00', `${NTSC} ttp:timeBase="smpte" ttp:dropMode="dropNTSC"`, 599_999_400],
])('the time %s', async (time, root, startUs) => {
  expect((await read(`<p begin="${time}" dur="1s">a</p>`, { root })).timed).toMatchObject([
    { startUs, endUs: startUs + 1e6 },
  ]);
});

test('times nest, follow each other in a sequence, and end with their parent', async () => {
  const body =
    '<div begin="10s" end="16s" timeContainer="seq"><p dur="1s">a</p><div><p end="2s">b</p></div><p begin="1s" dur="9s">c</p></div>';
  expect((await read(body)).rows).toEqual([
    [10, 11, 'a'],
    [11, 13, 'b'],
    [14, 16, 'c'],
  ]);
});

test('timed spans and paragraphs that overlap share their region', async () => {
  const body = '<p><span end="3s">a</span> <span begin="1s" end="3s">b</span><br/></p><p begin="2s" end="4s">c</p>';
  expect((await read(body)).rows).toEqual([
    [0, 1, 'a'],
    [1, 2, 'a b'],
    [2, 3, 'a b\nc'],
    [3, 4, 'c'],
  ]);
});

test('text with no end lasts as long as its sample, or else stays in every region', async () => {
  const head = '<region xml:id="r" s:origin="0% 0%"/>';
  const body = '<p region="r">a</p><p begin="6s">b</p>';
  const sample = { timeUs: 5e6, documentTimeUs: 5e6, durationUs: 2e6 };
  expect((await read(body, { head })).rows).toEqual([
    [0, 6, 'a'],
    [6, undefined, 'a'],
    [6, undefined, 'b'],
  ]);
  expect((await read(body, { head, sample })).rows).toEqual([
    [5, 6, 'a'],
    [6, 7, 'a'],
    [6, 7, 'b'],
  ]);
});

test('white space collapses unless it is preserved', async () => {
  const { cues } = await read(
    '<p end="1s">\n a\n <span> b </span> <br/> c<![CDATA[<&>]]> </p><p begin="1s" xml:space="preserve"> d  e\nf</p>',
  );
  expect(cues).toEqual([{ text: 'a b\nc<&>' }, { text: ' d  e\nf' }]);
});

test('styles chain, even in a circle, and are inherited from the region', async () => {
  const head = `<style xml:id="a" style="b" s:color="#ff000080"/><style xml:id="b" style="a" s:color="blue" s:fontWeight="bold"/>
    <region xml:id="r" s:backgroundColor="black"><style s:fontSize="2c" s:fontFamily="monospaceSerif"/></region>`;
  const body =
    '<div style="a"><p region="r" xmlns:o="urn:other" o:color="red">a<span s:fontSize="50%" s:fontWeight="normal">b</span><span s:display="none">c</span><metadata>d</metadata></p></div>';
  const { cues } = await read(body, { head, root: 'ttp:cellResolution="40 20"' });
  const style = (value) => ({
    color: '#ff000080',
    fontFamily: 'monospace',
    fontSize: { value, unit: 'picture-height' },
  });
  expect(cues).toMatchObject([{ text: 'ab', windowColor: '#000000' }]);
  expect(runs(cues[0])).toEqual([
    ['a', { ...style(0.1), isBold: true }],
    ['b', style(0.05)],
  ]);
});

test.each([
  [
    's:origin="200px 200px" s:extent="400px 100px" s:displayAlign="after"',
    { position: 0.25, size: 0.5, line: { value: 0.75 }, lineAnchor: 'end' },
  ],
  [
    's:origin="8c 3c" s:extent="16c 3c" s:textAlign="center"',
    { position: 0.25, size: 0.5, line: { value: 0.2 }, textAlign: 'center' },
  ],
  [
    's:position="center bottom" s:extent="50rw 25rh"',
    { position: 0.25, size: 0.5, line: { value: 0.75 }, lineAnchor: 'start' },
  ],
  [
    's:origin="50% 10%" s:extent="25% 80%" s:writingMode="tbrl" s:shear="50%"',
    { position: 0.1, size: 0.8, line: { value: 0.25 }, vertical: 'rl', shearDegrees: 45 },
  ],
])('the region %s', async (region, layout) => {
  const options = { head: `<region xml:id="r" ${region}/>`, root: 's:extent="800px 400px"' };
  expect((await read('<p region="r">a</p>', options)).cues).toMatchObject([layout]);
});

test('ruby, emphasis and combined text', async () => {
  const { cues } =
    await read(`<p><span s:ruby="container" s:rubyPosition="after"> <span s:ruby="base">漢</span> <span s:ruby="delimiter">(</span>
    <span s:ruby="text">かん</span> </span><span s:textEmphasis="open sesame">字</span><span s:textCombine="all">12</span></p>`);
  expect(cues[0].text).toBe('漢字12');
  expect(runs(cues[0])).toEqual([
    ['漢', { ruby: { text: 'かん', position: 'after' } }],
    ['字', { emphasis: { shape: 'sesame', isFilled: false, position: 'before' } }],
    ['12', { isCombinedUpright: true }],
  ]);
});

test('an embedded PNG fills its region, and other pictures are skipped', async () => {
  const head = `<metadata><smpte:image xml:id="a">\n${btoa('\x89PNG')}\n</smpte:image><smpte:image xml:id="b">${btoa('<svg/>')}</smpte:image></metadata>
    <region xml:id="r" s:origin="10% 70%" s:extent="80% 20%"/>`;
  const body = ['#a', '#b', 'c.png'].map((source) => `<div region="r" end="1s" smpte:backgroundImage="${source}"/>`);
  const { cues, warnings } = await read(body.join(''), { head });
  const image = { data: Uint8Array.of(0x89, 0x50, 0x4e, 0x47), mimeType: 'image/png', height: 0.2 };
  expect(cues).toMatchObject([{ text: '', image, position: 0.1, size: 0.8, line: { value: 0.7 } }]);
  expect(warnings).toEqual([expect.stringMatching(/skipped 2 TTML cues.*names a picture/)]);
});

test('any prefix will do, and declared entities are not expanded', async () => {
  const text =
    '<!DOCTYPE t:tt [<!ENTITY e "<a><b>">]><!-- <p> --><t:tt xmlns:t="http://www.w3.org/2006/10/ttaf1"><t:body><t:p t:end="1s">&e; &amp;</t:p></t:body></t:tt>';
  expect(await parse('ttml', text)).toMatchObject({ rows: [[0, 1, '&e; &']], warnings: [] });
});

test.each([
  [tt('<p end="1s">a</p>\n<p end="soon">b</p>'), 'skipped 1 TTML cue; line 2 has a time that cannot be read: "soon"'],
  [tt('<p end="1s">a</p>stray'), 'has text outside a <p> element: "stray"'],
  ['<tt><body><p end="1s">a</p>\n<p begin="2', 'line 2 has a <p> tag that cannot be read'],
  [tt(`<p end="1s">a</p>${'<div>'.repeat(100)}`), 'deeper than the limit of 64'],
])('what is sound in a damaged document is shown, with a warning (%#)', async (text, warning) => {
  expect(await parse('ttml', text)).toMatchObject({
    rows: [[0, 1, 'a']],
    warnings: [expect.stringContaining(warning)],
  });
});

test('many cues are within the limit of repeats, unless they all overlap', async () => {
  const many = (make) => Array.from({ length: 600 }, (_, i) => make(i)).join('\n');
  const span = (i) => `<span begin="${i}s" dur="1s">a</span>`;
  expect((await read(many((i) => `<p> ${span(i)}<br/> </p>`))).cues).toHaveLength(600);
  expect((await read(`<p>${many(span)}</p>`)).cues).toHaveLength(600);
  await expect(read(many((i) => `<p begin="${i}s">a</p>`))).rejects.toThrow(/subtitles-malformed.*lack end times/);
});
