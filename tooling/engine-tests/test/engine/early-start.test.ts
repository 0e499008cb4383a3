import { expect, test } from 'vitest';
import { BITRATE, LINKS, randomStart, start, streamOf } from './start-rig';

const onLink = (times, rest = {}) => ({ media: streamOf(), trace: times * BITRATE, ...rest });

test.each([0, 2500])('on a fast link, playback from %i ms starts on a fraction of a second', async (positionMs) => {
  const { bufferedMs, stallCount } = await start(onLink(4, { positionMs, playMs: 2000 }));
  expect([bufferedMs >= 200 && bufferedMs <= 400, stallCount]).toEqual([true, 0]);
});

test('so it does after a seek, but not after running dry', async () => {
  const { player, runUntil, source } = await start(onLink(4));
  player.seekTo(4500);
  await runUntil({ state: 'ready' });
  expect(player.totalBufferedDurationMs).toBeLessThanOrEqual(400);
  source.dataSource.addFault({ atPosition: 30_000 });
  source.dataSource.addFault({ times: 2 });
  await runUntil({ state: 'buffering' });
  await runUntil({ state: 'ready' });
  expect(player.totalBufferedDurationMs).toBeGreaterThanOrEqual(2000);
});

test.each([
  ['the link is slow', onLink(2)],
  ['playback is fast', onLink(4, { speed: 2 })],
  ['requests take long', onLink(4, { delayMs: 500 })],
  ['the stream is live', onLink(4, { media: streamOf({ live: {}, durationMs: undefined }) })],
  ['the app has set it', onLink(4), { bufferForPlaybackMs: 1000 }],
])('the whole threshold holds when %s', async (_, scene, buffering?) => {
  expect((await start(scene, buffering)).bufferedMs).toBeGreaterThanOrEqual(1000);
});

test.each(Object.keys(LINKS))('on eight %s links an early start adds no stall', async (kind) => {
  let earlyCount = 0;
  for (let seed = 1; seed <= 8; seed++) {
    const scene = { ...randomStart(seed, LINKS[kind]), playMs: 2000 };
    const { bufferedMs, stallCount } = await start(scene);
    if (bufferedMs < 1000) earlyCount++;
    if (stallCount === 0) continue;
    expect(stallCount, `seed ${seed}`).toBeLessThanOrEqual(
      (await start(scene, { bufferForPlaybackMs: 1000 })).stallCount,
    );
  }
  expect(earlyCount).toBeGreaterThan(0);
});
