import { DefaultBandwidthMeter } from '@exoweb/exoplayer/streaming';
import { expect, test } from 'vitest';
import { ChunkRig } from './chunk-rig';

test.each([
  [5e6, true],
  [50e6, false],
])('on a link of %i bits a second, sound waits for the first picture: %s', async (initialEstimateBps, waits) => {
  const bandwidthMeter = new DefaultBandwidthMeter({ initialEstimateBps });
  const rig = new ChunkRig({ ladder: [2e6], audio: 'separate', bandwidthMeter, network: { delayMs: 40 } });
  await rig.runUntil({ state: 'ready' });
  const [first, second] = rig.source.dataSource.requests;
  expect(second.startMs - first.startMs >= 40).toBe(waits);
});
