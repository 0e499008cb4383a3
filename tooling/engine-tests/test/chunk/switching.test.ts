import { describe, expect, test } from 'vitest';
import { ChunkRig, httpFault, range } from './chunk-rig';

const UNALIGNED = [
  { bitrate: 4e6, height: 1080, gopMs: 1400 },
  { bitrate: 1e6, height: 540, gopMs: 3000 },
];
/** Keeps loading just ahead of playback. */
const SHORT_BUFFER = { minBufferMs: 3000, maxBufferMs: 3000 };

/** Chooses by the segment that is next. */
function follow(rig, plan) {
  Object.defineProperty(rig, 'wanted', { get: () => plan[rig.loads().length] ?? plan.at(-1) });
}

describe('a switch between segments', () => {
  test.each(['muxed', 'separate'])('shows each picture once and reports each size, with %s sound', async (audio) => {
    const rig = new ChunkRig({ audio, isReordered: true, decoder: { decodeTimeMs: 5 } });
    follow(rig, [3, 0, 0, 2, 1, 1]);
    await rig.playUntil({ positionMs: 9000 });
    expect(rig.player.videoFormat).toMatchObject({ id: 'video-1', bitrate: 2e6 });
    await rig.expectFlawless();
    expect(rig.loads()).toEqual(['3:0', '0:1', '0:2', '2:3', '1:4', '1:5']);
    expect(rig.sizes.filter(Boolean)).toEqual([360, 1080, 540, 720]);
    expect(rig.videoDecoders.samples).toHaveLength(60);
  });

  test('costs no picture when a new decoder takes five pictures to start', async () => {
    const decoder = { canReconfigure: () => false, startDelayMs: 180, holdCount: 3 };
    const rig = new ChunkRig({ frameMs: 40, durationMs: 4000, decoder });
    follow(rig, [3, 0]);
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual(range(0, 4000, 40));
    expect(rig.videoDecoders.createdCount).toBe(2);
    await rig.releaseAndCheck();
  });

  test.each([false, true])(
    'steps back for a keyframe where they do not line up (reordered: %s)',
    async (isReordered) => {
      const rig = new ChunkRig({ ladder: UNALIGNED, isReordered });
      follow(rig, [0, 0, 1]);
      await rig.expectFlawless();
      expect(rig.loads()).toEqual(['0:0', '0:1', '1:2', '1:1', '1:2', '1:3', '1:4', '1:5']);
      expect(rig.switches.map(([, encoding]) => encoding)).toEqual([0, 1]);
    },
  );
});

describe('a rescue in mid-chunk', () => {
  const rescueAfter = (rig, isDue) => {
    rig.findRescue = (state, progress) => {
      if (progress.index !== 0 || !isDue(state, progress)) return undefined;
      rig.link.bitsPerSecond = 20e6;
      return (rig.wanted = 1);
    };
  };

  test('replaces the pictures that are unread', async () => {
    const rig = new ChunkRig({ isReordered: true });
    rescueAfter(rig, (_, { startUs, loadedBytes }) => startUs === 6e6 && loadedBytes > 500_000);
    await rig.expectFlawless();
    expect(rig.switches).toEqual([
      [0, 0],
      [6000, 1],
    ]);
  });

  // The chunk is cut after a keyframe, after a picture that is shown late, and after those that it skips.
  test.each([1, 2, 3, 4, 5])('goes on from %i pictures that have been read', async (count) => {
    const sameSize = [4e6, 1e6];
    const getFault = ({ index, encodingIndex }) =>
      index === 2 && encodingIndex === 0 ? { atPosition: count * 100_000, error: 'stall' } : undefined;
    const rig = new ChunkRig({ isReordered: true, getFault, ladder: count % 2 ? sameSize : undefined });
    rescueAfter(rig, () => rig.videoDecoders.samples.filter(({ isDecodeOnly }) => !isDecodeOnly).length === 20 + count);
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual(range(0, 12_000));
    expect(rig.heardMs).toEqual([[0, 12_000]]);
    const fromOld = rig.screen.shown.filter(({ image }) => image.origin.encodingIndex === 0);
    expect(fromOld).toHaveLength(20 + count);

    rig.player.seekTo(11_900);
    await rig.runUntil({ state: 'ended' });
    await rig.releaseAndCheck();
  });

  test('leaves a buffer in which any seek shows its own picture', async () => {
    const getFault = ({ index, encodingIndex }) =>
      index === 0 && encodingIndex === 0 ? { atPosition: 500_000, error: 'stall' } : undefined;
    const rig = new ChunkRig({ isReordered: true, getFault, ladder: [4e6, 1e6] });
    rescueAfter(rig, () => rig.videoDecoders.samples.length >= 3);
    await rig.clock.advance(3000);
    const loads = rig.loads();
    for (const positionMs of [1900, 300, 1000, 850, 1250, 450]) {
      rig.player.seekTo(positionMs);
      await rig.runUntil({ state: 'ready' });
    }
    expect(rig.shownMs).toEqual([0, 1800, 200, 1000, 800, 1200, 400]);
    expect(rig.loads()).toEqual(loads);
    await rig.releaseAndCheck();
  });

  test('is not tried again and again toward an encoding that has a gap there', async () => {
    const rig = new ChunkRig({ ladder: [4e6, 1e6], isGap: (s) => s.index === 2 && s.encodingIndex === 1 });
    rig.findRescue = ({ excluded }, { index, startUs }) =>
      startUs === 4e6 && index === 0 && !excluded.has(1) ? 1 : undefined;
    await rig.expectFlawless();
    expect(rig.loads().filter((load) => load === '0:2').length).toBeLessThanOrEqual(2);
  });
});

test('a better quality replaces the buffer, even when it is loaded to the end', async () => {
  const rig = new ChunkRig({ isReordered: true });
  rig.wanted = 3;
  await rig.playUntil({ positionMs: 2500 });
  expect(rig.player.bufferedPositionMs).toBe(12_000);
  rig.wanted = 0;
  rig.countChunksToKeep = (_, chunks) => chunks.findLastIndex(({ index, startUs }) => index === 0 || startUs < 6e6) + 1;
  await rig.expectFlawless();
  expect(rig.switches).toEqual([
    [0, 3],
    [6000, 0],
  ]);
});

describe('a manual choice', () => {
  test.each([
    ['while loading', { buffering: SHORT_BUFFER }],
    ['when all is loaded', {}],
    ['with separate sound', { audio: 'separate' }],
  ])('takes effect at the next safe segment %s', async (_, options) => {
    const rig = new ChunkRig(options);
    await rig.playUntil({ positionMs: 2700 });
    rig.chooseQuality(2);
    await rig.expectFlawless();
    expect(rig.switches).toEqual([
      [0, 0],
      [4000, 2],
    ]);
    expect(new Set(rig.loads('audio-en')).size).toBe(rig.loads('audio-en').length);
  });

  test('is loaded while paused', async () => {
    const rig = new ChunkRig();
    await rig.clock.advance(5000);
    rig.chooseQuality(2);
    await rig.clock.advance(5000);
    expect(rig.loads().slice(6)).toEqual(['2:1', '2:2', '2:3', '2:4', '2:5']);
    await rig.expectFlawless();
  });

  test.each([
    ['a manual choice', (rig) => rig.chooseQuality(2)],
    [
      'a replacement',
      (rig) => {
        rig.wanted = 2;
        rig.countChunksToKeep = (_, chunks) => (chunks[0]?.index === 0 ? 0 : chunks.length);
      },
    ],
  ])('%s keeps the join to an item that is queued', async (_, change) => {
    const rig = new ChunkRig({ durationMs: 8000, items: [{}, {}] });
    await rig.playUntil({ positionMs: 4500 });
    expect(rig.sources[1].loads).toHaveLength(4);
    change(rig);
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual([...range(0, 8000), ...range(0, 8000)]);
    expect(rig.switches.slice(0, 2)).toEqual([
      [0, 0],
      [6000, 2],
    ]);
    expect([rig.stallCount, rig.speaker.starvedFrames]).toEqual([0, 0]);
    await rig.releaseAndCheck();
  });

  test('that is made before the tracks are known is the first to be shown', async () => {
    const rig = new ChunkRig({ needsProbe: true, durationMs: 4000 });
    rig.chooseQuality(2);
    await rig.expectFlawless(4000);
    expect(rig.switches).toEqual([[0, 2]]);
  });
});

describe('a failure in mid-chunk', () => {
  test.each([undefined, UNALIGNED.slice(1)])('moves to another location and loses nothing', async (ladder) => {
    const getFault = ({ index, location }) => (index === 2 && location === 0 ? httpFault(503, 150_000) : undefined);
    const rig = new ChunkRig({ ladder, isReordered: true, locationCount: 2, getFault });
    await rig.expectFlawless();
    expect(rig.warnings.map(({ httpStatus }) => httpStatus)).toEqual([503]);
    expect(rig.switches).toEqual([[0, 0]]);
  });

  test('leaves the encoding out where there is no other location', async () => {
    const getFault = ({ index, encodingIndex }) =>
      index === 2 && encodingIndex === 0 ? httpFault(404, 300_000) : undefined;
    const rig = new ChunkRig({ getFault });
    await rig.expectFlawless();
    expect(rig.loads()).toEqual(['0:0', '0:1', '0:2', '1:2', '1:3', '1:4', '1:5']);
  });

  test('that was the whole network leaves no encoding out', async () => {
    const rig = new ChunkRig({ getFault: ({ index }) => (index === 2 ? { times: 2 } : undefined) });
    await rig.expectFlawless();
    expect(rig.loads()).toEqual(['0:0', '0:1', '0:2', '1:2', '2:2', '3:2', '0:3', '0:4', '0:5']);
  });
});
