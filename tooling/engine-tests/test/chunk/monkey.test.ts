import { expect, test } from 'vitest';
import { ChunkRig, FRAME_MS, httpFault, range } from './chunk-rig';

const DURATION_MS = 16_000;
/** Seeds that reach the rarest joins. `CHUNK_MONKEY_SEEDS=100-400` runs more. */
const SEEDS = (process.env.CHUNK_MONKEY_SEEDS ?? '26,62,261,495').split(',').flatMap((span) => {
  const [first, last = first] = span.split('-').map(Number);
  return range(first, last + 1, 1);
});

function createRandom(seed) {
  let state = (seed * 2_654_435_761) % 0x7fffffff;
  const next = () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff;
  return { next, below: (limit) => Math.floor(next() * limit), pick: (list) => list[Math.floor(next() * list.length)] };
}

test.each(SEEDS)('monkey %i', async (seed) => {
  const { next, below, pick } = createRandom(seed);
  const isAligned = next() < 0.5;
  const hasSizes = next() < 0.5;
  const hasGaps = next() < 0.25;
  const gap = { index: 1 + below(6), streamId: pick(['video', 'audio-en', undefined]) };
  const bufferMs = pick([2500, 6000, 50_000]);
  let isCalm = false;
  const rig = new ChunkRig({
    durationMs: DURATION_MS,
    ladder: [2e6, 1e6, 5e5].map((bitrate, i) => {
      return {
        bitrate,
        height: hasSizes ? 720 - 180 * i : 180,
        gopMs: pick(isAligned ? [1000, 2000] : [1400, 2600, 3000]),
      };
    }),
    isReordered: next() < 0.7,
    audio: pick(['muxed', 'separate']),
    hasText: true,
    needsProbe: next() < 0.3,
    locationCount: 1000,
    buffering: { minBufferMs: bufferMs, maxBufferMs: bufferMs },
    getFault: () => (next() < 0.1 ? pick([httpFault(503, below(300_000)), { atPosition: below(300_000) }]) : undefined),
    isGap: ({ index, streamId }) => hasGaps && index === gap.index && (gap.streamId ?? streamId) === streamId,
  });
  const { player, clock } = rig;
  rig.findRescue = (_, { index }) => (!isCalm && index < 2 && next() < 0.03 ? index + 1 : undefined);
  let isReplacing = false;
  rig.countChunksToKeep = (_, chunks) => {
    const count = isReplacing ? below(chunks.length + 1) : chunks.length;
    isReplacing = false;
    return count;
  };

  /** Each seek, with how many pictures had been shown before it. */
  const seeks = [{ count: 0, positionMs: 0 }];
  let hasChangedSound = false;
  const actions = [
    () => (rig.wanted = below(3)),
    () => (rig.wanted = below(3)),
    () => (isReplacing = true),
    () => rig.chooseQuality(pick([0, 1, 2, undefined, undefined])),
    () => (rig.link.bitsPerSecond = pick([3e5, 1.5e6, 4e6, 30e6])),
    () => player.setPlayWhenReady(next() < 0.8),
    () => rig.select({ preferredTextLanguages: pick([['en'], []]) }),
    () => {
      if (next() < 0.7) return;
      hasChangedSound = true;
      rig.select({ disabledTrackTypes: pick([['audio'], []]) });
    },
    () => {
      const nearMs = player.currentPositionMs + below(4000) - 2000;
      const positionMs = Math.min(DURATION_MS - 1, Math.max(0, Math.round(pick([nearMs, below(DURATION_MS)]))));
      if (positionMs === player.currentPositionMs) return;
      seeks.push({ count: rig.shownMs.length, positionMs });
      player.seekTo(positionMs);
    },
  ];
  player.play();
  for (let step = 0; step < 25; step++) {
    pick(actions)();
    await clock.advance(pick([0, 15, 200, 700, 1500]));
  }
  isCalm = true;
  rig.link.bitsPerSecond = 30e6;
  await rig.playUntil({ state: 'ended' });

  const { shownMs, heardMs } = rig;
  for (const [at, { count, positionMs }] of seeks.entries()) {
    const run = shownMs.slice(count, seeks[at + 1]?.count);
    const firstMs = Math.floor(positionMs / FRAME_MS) * FRAME_MS;
    // A gap takes pictures away, but never puts them out of order.
    const expected = hasGaps ? run.toSorted((a, b) => a - b) : run.map((_, i) => firstMs + i * FRAME_MS);
    expect(run).toEqual(expected);
  }
  if (!hasGaps) expect(shownMs.at(-1)).toBe(DURATION_MS - FRAME_MS);
  if (!hasGaps && !hasChangedSound) expect(heardMs.length).toBeLessThanOrEqual(seeks.length);
  expect(rig.passCount).toBeLessThan(3000);
  await rig.releaseAndCheck();
});
