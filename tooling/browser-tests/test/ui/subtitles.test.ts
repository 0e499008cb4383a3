import { expect } from 'vitest';
import { test } from '../../src/test';

const near = (value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= 1.5, `within 1.5 of ${value}`);
const fraction = (value) => ({ value, unit: 'fraction' });
const lines = (value) => ({ value, unit: 'lines' });

/** An 800x450 blue stage, under a policy that allows nothing inline. */
async function open(openPage, origin) {
  origin.route('/strict.html', '<!doctype html><div id="stage"></div>');
  origin.fault('/strict.html', { headers: { 'content-security-policy': "default-src 'self'" } });
  const page = await openPage({ entry: new URL('subtitle-page.ts', import.meta.url), path: '/strict.html' });
  return {
    page,
    show: (...cues) => page.evaluate((cues) => app.show(cues), cues),
    boxes: () => page.evaluate(() => app.boxes()),
    theme: (name, value) =>
      page.evaluate((...args) => (app.stage.style.setProperty(...args), app.boxes()), name, value),
    styleOf: (selector, ...names) =>
      page.evaluate(
        (selector, names) => app.all(selector).map((it) => names.map((name) => getComputedStyle(it)[name])),
        selector,
        names,
      ),
    async coloursAt(...points) {
      const screenshot = await page.puppeteer.screenshot({ encoding: 'base64' });
      return page.evaluate((...args) => app.coloursAt(...args), screenshot, points);
    },
  };
}

test('cues go where they ask, keep clear of each other and rise above the controls', async ({ openPage, origin }) => {
  const { page, show, theme } = await open(openPage, origin);
  const [plain] = await show({ text: 'Plain' });
  expect(plain).toMatchObject({ centreX: near(400), bottom: near(432) });
  const step = plain.height;

  const at = (text, position, line, anchor) => ({
    text,
    position,
    positionAnchor: anchor,
    line: fraction(line),
    lineAnchor: anchor,
  });
  expect(
    await show(
      at('start', 0.1, 0.2, 'start'),
      at('middle', 0.5, 0.5, 'middle'),
      at('end', 0.9, 0.8, 'end'),
      at('outside', 1.5, -1, 'start'),
      { text: 'third', line: lines(2) },
      { text: 'last\nbut one', line: lines(-2) },
      { text: 'far down', line: lines(999), position: 0.1 },
    ),
  ).toMatchObject([
    { left: near(80), top: near(90) },
    { centreX: near(400), centreY: near(225) },
    { right: near(720), bottom: near(360) },
    { right: near(800), top: near(0) },
    { top: near(18 + 2 * step) },
    { bottom: near(432 - step), height: near(2 * step) },
    { bottom: near(450) },
  ]);

  const region = { position: 0.25, positionAnchor: 'start', size: 0.5 };
  expect(
    await show(
      { ...region, text: 'left', textAlign: 'start' },
      { ...region, text: 'שלום', textAlign: 'start' },
      { ...region, text: 'שלום', textAlign: 'left', line: lines(0) },
      { text: 'right to left', vertical: 'rl', line: fraction(0.1), position: 0.2, positionAnchor: 'start' },
      { text: 'left to right', vertical: 'lr', line: fraction(0.1), size: 0.8, textAlign: 'end' },
    ),
  ).toMatchObject([
    { width: near(400), bottom: near(432), ink: { left: near(200) } },
    { bottom: near(432), ink: { right: near(600) } },
    { ink: { left: near(200) } },
    { right: near(720), top: near(90), width: near(step) },
    { left: near(80), height: near(360), ink: { bottom: near(405) } },
  ]);

  await show({ ...region, text: 'a long first line\nshort', textAlign: 'right', multiRowAlign: 'start' });
  const rows = await page.evaluate(() => app.all('.text').map(app.rectOf));
  expect(rows).toHaveLength(2);
  expect(rows[0].right).toEqual(near(600));
  expect(rows.at(-1).left).toEqual(near(rows[0].left));

  const bottoms = (boxes) => boxes.map(({ bottom }) => bottom);
  const [a, b, c] = ['A', 'B', 'C'].map((text) => ({ text }));
  expect(bottoms(await show(a, b, b))).toEqual([432, 432 - step, 432 - 2 * step].map(near));
  expect(bottoms(await show(b))).toEqual([near(432 - step)]);
  expect(bottoms(await show(b, c))).toEqual([432 - step, 432].map(near));
  const top = { line: lines(0) };
  expect((await show({ ...a, ...top }, { ...b, ...top })).map(({ top }) => top)).toEqual([18, 18 + step].map(near));
  expect(bottoms(await show(a, { ...b, zIndex: 1 }))).toEqual([432, 432].map(near));
  expect(bottoms(await show(at('A', 0.5, 0.8, 'end'), at('B', 0.5, 0.8, 'end')))).toEqual([360, 360].map(near));

  await show(a, b, at('sign', 0.5, 0.5, 'end'));
  const glideCount = await page.evaluate(async () => {
    let count = 0;
    app.view.shadowRoot.addEventListener('transitionrun', () => count++);
    app.stage.style.setProperty('--exo-subtitle-inset-bottom', '40px');
    await app.boxes();
    await app.show([...app.view.cues, { text: 'new', position: 0.1 }]);
    await app.painted();
    return count;
  });
  expect(glideCount).toBe(2);
  expect(bottoms(await page.evaluate(() => app.boxes()))).toEqual([410, 410 - step, 225, 410].map(near));
  expect(bottoms(await theme('--exo-subtitle-inset-bottom', '0px'))).toEqual([432, 432 - step, 225, 432].map(near));
});

test('cues have their styles, and hostile ones do no harm', async ({ openPage, origin }) => {
  const { page, show, boxes, theme, styleOf, coloursAt } = await open(openPage, origin);
  const styled = (text, style, cue) => ({ text, spans: [{ start: 0, end: text.length, ...style }], ...cue });
  const RUN = '.text > *';

  const all = { isBold: true, isItalic: true, isUnderlined: true, isStruckThrough: true, isCombinedUpright: true };
  const marks = { shape: 'sesame', isFilled: false, position: 'after' };
  await show(styled('12', { ...all, emphasis: marks, fontFamily: 'My Font, serif', language: 'ja' }));
  expect(
    await styleOf(`${RUN}:lang(ja)`, 'fontWeight', 'fontStyle', 'textDecorationLine', 'textCombineUpright'),
  ).toEqual([['700', 'italic', 'underline line-through', 'all']]);
  expect(await styleOf(RUN, 'textEmphasisStyle', 'textEmphasisPosition', 'fontFamily')).toEqual([
    ['open sesame', 'under left', expect.stringMatching(/^"My Font", serif, /)],
  ]);

  const ruby = (position) => styled('base', { ruby: { text: 'reading', position } });
  const [over, under] = await show(ruby('before'), ruby('after'));
  const readings = await page.evaluate(() => app.all('rt').map(app.rectOf));
  expect(readings[0].centreY).toBeLessThan(over.ink.top + 2);
  expect(readings[1].centreY).toBeGreaterThan(under.ink.bottom - 2);

  const [upright, sheared] = await show({ text: 'Lean' }, { text: 'Lean', shearDegrees: 45 });
  expect(sheared.ink.width).toEqual(near(upright.ink.width + upright.ink.height));

  const huge = { fontSize: { value: 0.2, unit: 'picture-height' } };
  const corner = { line: fraction(0), position: 0, positionAnchor: 'start' };
  const [block, outlined, window] = await show(
    styled('█    ', { ...huge, color: '#ff0000', backgroundColor: '#00ff00' }, { ...corner, zIndex: 1 }),
    styled('█', { ...huge, outlineColor: '#ff00ff' }, { line: fraction(0.4) }),
    { text: 'behind', ...corner, size: 0.8, textAlign: 'right', windowColor: '#ffff00' },
  );
  const points = [
    [55, block.centreY],
    [block.right - 35, 10],
    [400, window.centreY],
    [outlined.left + 20, outlined.centreY],
    [outlined.left + 5, outlined.centreY],
  ];
  expect(await coloursAt(...points)).toEqual(['#ff0000', '#00ff00', '#ffff00', '#ff00ff', '#0000ff']);

  await show(styled('Mine', { ...huge, color: '#ff0000', isItalic: true }, { windowColor: '#ffff00' }));
  await page.evaluate(() => void (app.view.ignoresStyles = true));
  await theme('--exo-subtitle-color', '#00ffff');
  await theme('--exo-subtitle-background-color', '#123456');
  const [themed] = await theme('--exo-subtitle-scale', '2');
  expect(themed).toMatchObject({ centreX: near(400), bottom: near(432) });
  expect(await styleOf(RUN, 'color', 'fontStyle', 'fontSize')).toEqual([['rgb(0, 255, 255)', 'italic', '40.5px']]);
  expect(await coloursAt([themed.left + 3, themed.centreY])).toEqual(['#123456']);
  await page.evaluate(() => void (app.view.ignoresStyles = false));
  await theme('--exo-subtitle-scale', '1');

  await page.evaluate(async () => {
    const data = await app.png('#00ff00', 8, 8);
    const bomb = data.slice();
    bomb.set([0, 0, 255, 255, 0, 0, 255, 255], 16);
    const place = { line: { value: 0.2, unit: 'fraction' }, position: 0.5, positionAnchor: 'start', size: 0.25 };
    const images = [data, bomb, data.slice(0, 9)].map((data) => ({ data, mimeType: 'image/png', height: 0.1 }));
    app.view.cues = images.map((image) => ({ text: '', image, ...place }));
  });
  await expect
    .poll(boxes)
    .toMatchObject([{ ink: { left: 400, top: 90, width: 200, height: 45 } }, { width: 0 }, { width: 0 }]);
  await expect.poll(() => coloursAt([500, 110], [500, 140])).toEqual(['#00ff00', '#0000ff']);

  const attack = 'url(/leak); } * { display: none';
  const colours = { color: attack, backgroundColor: 'url(/leak)', outlineColor: attack };
  const [harmless] = await show(
    styled('Safe', { ...colours, fontFamily: `x"; background: ${attack}\\` }, { windowColor: 'url(/leak)' }),
  );
  expect(harmless).toMatchObject({ centreX: near(400), bottom: near(432) });
  expect(await styleOf(RUN, 'color', 'fontFamily')).toEqual([['rgb(0, 255, 255)', expect.stringContaining('/leak')]]);
  expect(origin.requests.map(({ path }) => path)).not.toContain('/leak');

  expect((await show({ text: 'x\n'.repeat(900) }))[0].text.split('\n')).toHaveLength(500);
  const flood = await page.evaluate(async () => {
    const spans = Array.from({ length: 50_000 }, (_, start) => ({ start, end: start + 1, isBold: start % 2 === 0 }));
    const giant = { text: 'Big', spans: [{ start: 0, end: 3, fontSize: { value: 1e9, unit: 'em' } }] };
    const odd = { text: 'Odd', position: NaN, size: -1, line: { value: Infinity, unit: 'lines' } };
    const many = Array.from({ length: 20_000 }, (_, index) => ({ text: `Cue ${index}` }));
    const boxes = await app.show([giant, odd, { text: 'W'.repeat(5e6), spans }, ...many]);
    return { boxes, elementCount: app.all('*').length };
  });
  expect(flood.boxes).toHaveLength(200);
  expect(flood.boxes[2].text).toHaveLength(2000);
  expect(flood.elementCount).toBeLessThan(2000);
  expect(flood.boxes.filter((box) => box.left < -1 || box.top < -1 || box.right > 801 || box.bottom > 451)).toEqual([]);
  expect(await page.evaluate(() => app.violations)).toEqual([]);
});

test("a player's cues follow its picture, and markup in a file is shown as text", async ({ openPage, origin }) => {
  const { page, boxes, theme, styleOf } = await open(openPage, origin);
  const markup = '<img src="/leak" onerror="alert(1)"><script>alert(2)</script>';
  const escaped = markup.replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  origin.route(
    '/cues.vtt',
    `WEBVTT\n\n00:00.000 --> 00:01.000 line:0% align:left\n<i>${escaped}</i>\n\n00:01.000 --> 00:02.000\nSecond\n`,
  );
  await page.evaluate(() =>
    app.load({ uri: '/media/slow/h264.mp4', subtitles: [{ uri: '/cues.vtt', isDefault: true }] }, 0),
  );
  await page.waitFor(() => app.view.player.videoSize && app.view.cues.length > 0);
  expect(await boxes()).toMatchObject([{ text: markup, left: 0, top: 0, width: 800 }]);
  expect(await page.evaluate(() => app.all('img, script').length)).toBe(0);
  expect(await styleOf('.text', 'fontSize')).toEqual([['20.25px']]);

  expect(await theme('height', '590px')).toMatchObject([{ top: near(70), width: 800 }]);
  expect(await theme('height', '180px')).toMatchObject([{ left: near(240), top: 0, width: near(320) }]);
  expect(await styleOf('.text', 'fontSize')).toEqual([['13px']]);

  await page.evaluate(() => app.view.player.setScalingMode('crop'));
  await page.evaluate(() => app.view.player.seekTo(1200));
  await expect.poll(boxes).toMatchObject([{ text: 'Second' }]);
  await page.evaluate(() => app.view.player.seekTo(0));
  await expect.poll(boxes).toMatchObject([{ text: markup, left: 0, width: 800 }]);

  await page.evaluate(() => (app.view.remove(), app.view.player.seekTo(1200)));
  await page.waitFor(() => app.view.player.currentCues[0]?.text === 'Second');
  expect(await page.evaluate(() => app.view.cues[0].text)).toBe(markup);
  await page.evaluate(() => app.stage.append(app.view));
  expect(await boxes()).toMatchObject([{ text: 'Second', centreX: near(400) }]);
  expect(await page.evaluate(() => ((app.view.player = undefined), app.boxes()))).toEqual([]);
  expect(await page.evaluate(() => app.violations)).toEqual([]);
});
