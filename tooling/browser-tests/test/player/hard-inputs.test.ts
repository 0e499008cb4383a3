// Files and servers that break players. Tracks of unequal length are in formats.test.ts, rotation and pixel shape in
// surfaces.test.ts, and error pages and unknown codecs in errors.test.ts.

import { findSound, readFixture } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { startTestOrigin } from '../../src/test-origin';
import { expectOnScreen, expectShown, openPlayer, range, shownNumbers } from './open-player';

async function seekAndSee(page, positionMs, number) {
  await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.until('ready')), positionMs);
  await expectOnScreen(page, { number });
}

const load = (page, uri) => page.evaluate((uri) => (app.player.pause(), app.load(uri), app.until('ready')), uri);

/** Plays from `fromMs` to the end, and gives the position there. */
const finish = (page, fromMs) =>
  page.evaluate(async (fromMs) => {
    app.player.seekTo(fromMs);
    app.player.play();
    await app.until('ended');
    return app.player.currentPositionMs;
  }, fromMs);

test('edit lists hide their pre-roll and keep their delay, and a moov may come last', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await load(page, 'mp4/edit-after-keyframe.mp4');
  await expectShown(page, [12]);
  await load(page, 'mp4/empty-edit.mp4');
  await seekAndSee(page, 1450, 2);
  await load(page, 'mp4/moov-last.mp4');
  await seekAndSee(page, 2510, 75);
});

test('WebM with no duration, cues or sizes seeks by scanning, and plays to its end', async ({ openPage }) => {
  const page = await openPlayer(openPage, { buffering: { maxBufferMs: 1000 } });
  await load(page, 'matroska/streamed.webm');
  await seekAndSee(page, 2520, 75);
  await seekAndSee(page, 520, 15);
  expect(await shownNumbers(page)).toEqual([0, 75, 15]);

  await load(page, 'matroska/recorded-vp9-opus.webm');
  expect(await finish(page, 3500)).toBeGreaterThan(3700);
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples);
  // A silent jump to zero would have played all four seconds.
  expect((end - start) / sampleRate).toSatisfy((seconds) => seconds > 0.1 && seconds < 1);
});

test('what there is of a truncated file plays, as does sound behind junk or a huge tag', async ({
  openPage,
  origin,
}) => {
  const film = readFixture('slow/h264-aac.mp4');
  origin.route('/cut.mp4', film.subarray(0, film.length * 0.75));
  const song = readFixture('mp3/cbr.mp3');
  const hugeTag = Buffer.concat([Buffer.from('ID3\x03\0\0\0\x40\0\0', 'latin1'), Buffer.alloc(1 << 20)]);
  origin.route('/tagged.mp3', Buffer.concat([hugeTag, song]));
  origin.route('/junk.mp3', Buffer.concat([Buffer.from(range(0, 3000).map((i) => (i * 131) % 251)), song]));

  const page = await openPlayer(openPage);
  await load(page, '/cut.mp4');
  await finish(page, 900);
  await expect.poll(async () => (await page.frameOnScreen())?.number).toBeOneOf(range(5, 9));
  for (const uri of ['/tagged.mp3', '/junk.mp3']) {
    const before = (await page.audio()).samples.length;
    await load(page, { uri, clip: { endMs: 300 } });
    await finish(page, 0);
    const { samples, sampleRate } = await page.audio();
    const { start, end } = findSound(samples.subarray(before));
    expect((end - start) / sampleRate).toBeGreaterThan(0.25);
  }
  expect(await page.evaluate(() => app.errors)).toEqual([]);
});

test('a file on another origin plays and seeks, whatever its server gets wrong', async ({
  openPage,
  onTestFinished,
}) => {
  const other = await startTestOrigin();
  onTestFinished(() => other.close());
  const page = await openPlayer(openPage, { buffering: { maxBufferMs: 1000 } });
  const faults = [
    { ignoreRange: true },
    { hideContentRange: true },
    { omitContentLength: true },
    { gzip: true },
    { redirectTo: '/media/h264-aac-long.mp4' },
  ];
  for (const [index, fault] of faults.entries()) {
    other.route(`/${index}`, readFixture('h264-aac-long.mp4'));
    other.fault(`/${index}`, fault);
    await load(page, other.url(`/${index}`));
    await seekAndSee(page, 10_010 + index * 100, 300 + index * 3);
    await seekAndSee(page, 4010 + index * 100, 120 + index * 3);
  }
});
