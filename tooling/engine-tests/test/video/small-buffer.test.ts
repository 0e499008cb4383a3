import { expect, test } from 'vitest';
import { fixtureRig } from '../analytics/analytics-rig';

test('a decoder that holds back all that the smallest buffer has is given more', async () => {
  const { player, clock } = fixtureRig(['hls/ts/index.m3u8'], {
    buffering: { maxBufferMs: 0 },
    video: [{ holdCount: 7 }],
  });
  player.prepare();
  await clock.advance(3000);
  expect([player.playbackState, player.bufferedPositionMs]).toEqual(['ready', 2000]);
});
