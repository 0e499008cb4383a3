import { findGaps } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayer, range, shownNumbers } from '../player/open-player';
import { expectNoComplaints, expectNoStall, heard } from './hls-checks';

const FRAME_MS = 200;
/** The frames in a lap of the fixture that the origin loops. */
const LAP = 40;

/**
 * Plays until so many frames are shown, and checks their order. Returns how far the first was behind the one being
 * captured, when the playlist was asked for and when the player was about to play: the start was chosen in between.
 */
async function follow(page, origin, options, frameCount) {
  const { broadcast } = origin.live('/live', options);
  const startMs = performance.now() - broadcast.nowMs;
  await page.evaluate(() => app.playSettled('/live/index.m3u8'));
  const playedMs = broadcast.nowMs;
  await playUntilCount(page, frameCount);
  // A start that was slow skips ahead once, perhaps after it has shown a picture.
  const numbers = (await shownNumbers(page)).slice(1);
  expect(numbers).toEqual(range(0, numbers.length).map((index) => (numbers[0] + index) % LAP));

  const askedMs = origin.requests.find(({ path }) => path === '/live/high.m3u8').startMs - startMs;
  const laps = Math.round(((askedMs - 2000) / FRAME_MS - numbers[0]) / LAP);
  const firstMs = (laps * LAP + numbers[0] - 1) * FRAME_MS;
  return { leastBehindMs: askedMs - firstMs, mostBehindMs: playedMs - firstMs };
}

function playUntilCount(page, count) {
  return page.waitFor((count) => {
    if (app.player.error) throw app.player.error;
    return probes.frames().length >= count;
  }, count);
}

test('live starts three segments from the edge, and plays on as its timestamps wrap', async ({ openPage, origin }) => {
  const page = await openPlayer(openPage);
  const { leastBehindMs, mostBehindMs } = await follow(page, origin, { container: 'ts', wrapAtMs: -1000 }, 20);
  expect(mostBehindMs).toBeGreaterThanOrEqual(3000);
  expect(leastBehindMs).toBeLessThan(5000);
  const { between, sampleRate } = await heard(page);
  expect(findGaps(between(0), sampleRate)).toEqual([]);
  await expectNoStall(page);
});

// How near the edge it stays, with no stall, is for the low-latency benchmark to say.
test('low-latency live starts near the edge, and plays on in parts', async ({ openPage, origin }) => {
  const page = await openPlayer(openPage);
  const options = { partMs: 200, hasByteRangeParts: true, canSkip: true, windowSegments: 10 };
  expect((await follow(page, origin, options, 12)).leastBehindMs).toBeLessThan(2000);
  expect(origin.requests.filter(({ url }) => url.includes('_HLS_part=')).length).toBeGreaterThan(2);
  expect(origin.requests.filter(({ status }) => status >= 400)).toEqual([]);
  await expectNoComplaints(page);
});
