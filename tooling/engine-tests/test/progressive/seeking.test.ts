import { SeekParameters } from '@exoweb/common';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { drain, periodRig, sourceRig, ticks, times } from './period-rig';
import { toyFile } from './toy-container';

const file = toyFile();
const unindexed = toyFile({ hasIndex: false });
const network = { bitsPerSecond: 10e6 };
const loadedBytes = (requests: readonly { bytesLoaded: number }[]) =>
  requests.reduce((sum, each) => sum + each.bytesLoaded, 0);

test('a start position goes straight to its seek point', async () => {
  const rig = await periodRig(file, { startUs: 41.05e6, network });
  expect(rig.selected.positionUs).toBe(41.05e6);
  expect(rig.period.bufferedPositionUs).toBe(41.05e6);
  await rig.loadTo(42e6);
  expect([rig.video.peek(), rig.audio.peek()]).toMatchObject([{ timeUs: 40e6, isKeyframe: true }, { timeUs: 41e6 }]);
  expect(rig.network.requests).toHaveLength(2);
  expect(loadedBytes(rig.network.requests)).toBeLessThan(200_000);
});

test('the keyframe is given while the rest of its GOP is still loading', async () => {
  const { period, video, audio, loadUntil } = await periodRig(file, { network });
  period.seekTo(41.9e6);
  await loadUntil(() => video.peek() !== undefined);
  expect(times(drain(video))).toEqual(ticks(40, 40.3));
  expect(audio.peek()).toBeUndefined();
});

test.each([
  ['in the buffer', 3e6, 1],
  ['a little past the buffer', 7.5e6, 1],
  ['far past the buffer', 30e6, 2],
])('a seek %s plays from its keyframe', async (_, positionUs, requestCount) => {
  const rig = await periodRig(file, { network });
  await rig.loadTo(4e6);
  expect(rig.period.bufferedPositionUs).toBeLessThan(6e6);
  rig.period.seekTo(positionUs);
  await rig.loadTo(positionUs + 1e6);
  expect(rig.video.peek()).toMatchObject({ timeUs: positionUs - (positionUs % 2e6) });
  expect(rig.network.requests).toHaveLength(requestCount);
});

test('a burst of seeks aborts the earlier requests and ends on the last', async () => {
  const rig = await periodRig(file, { network });
  for (const seconds of [50, 20, 40, 10]) {
    rig.period.seekTo(seconds * 1e6);
    await rig.clock.advance(10);
  }
  await rig.loadTo(12e6);
  expect(rig.network.requests.map(({ state }) => state)).toEqual(['aborted', 'aborted', 'aborted', 'aborted', 'open']);
  expect(times(drain(rig.video, 12e6))).toEqual(ticks(10, 12));
});

test('a server without ranges is not asked again for a seek forward', async () => {
  const rig = await periodRig(file, { network: { ignoresRanges: true } });
  for (const seconds of [20, 50]) {
    rig.period.seekTo(seconds * 1e6);
    await rig.loadTo(seconds * 1e6 + 1);
    expect(rig.video.peek()).toMatchObject({ timeUs: seconds * 1e6 });
  }
  expect(rig.network.requests).toHaveLength(2);
});

test('a scan through a file without an index holds one GOP, and gives nothing until it arrives', async () => {
  const { period, video, audio, loadUntil, stats } = await periodRig(unindexed, { network });
  period.seekTo(55e6);
  await loadUntil(() => video.peek() !== undefined && audio.peek() !== undefined);
  expect([video.peek(), audio.peek()]).toMatchObject([{ timeUs: 54e6 }, { timeUs: 55e6 }]);
  expect(stats.peakBytes).toBeLessThanOrEqual(24 * 5100);
});

test.each([false, true])(
  'a seek past the end of a truncated file gives its last GOP (length hidden: %s)',
  async (hidesLength) => {
    const rig = await periodRig(file.subarray(0, 570_000), { network: { hidesLength } });
    rig.period.seekTo(50e6);
    await rig.loadTo(Infinity);
    expect(times(drain(rig.video))).toEqual(ticks(10, 11));
    expect(rig.window().durationUs).toBe(11e6);
    expect(rig.network.requests.length).toBeLessThanOrEqual(hidesLength ? 6 : 2);
  },
);

describe('an input that cannot seek', () => {
  const unseekable = toyFile({ isSeekable: false });

  test('starts at zero whatever is asked', async () => {
    const { selected, video, network } = await periodRig(unseekable, { startUs: 30e6 });
    expect([selected.positionUs, video.peek(), network.requests.length]).toMatchObject([0, { timeUs: 0 }, 1]);
  });

  test('seeks within its buffer, and otherwise goes to zero', async () => {
    const { period, video, audio, loadTo } = await periodRig(unseekable);
    await loadTo(10e6);
    expect(period.seekTo(7e6)).toBe(7e6);
    expect([video.peek(), audio.peek()]).toMatchObject([{ timeUs: 6e6 }, { timeUs: 7e6 }]);
    period.discardBuffer(7e6, false);
    expect(period.getAdjustedSeekPositionUs(30e6, SeekParameters.exact)).toBe(0);
    expect(period.seekTo(30e6)).toBe(0);
    await loadTo(2e6);
    expect(times(drain(video, 2e6))).toEqual(ticks(0, 2));
  });
});

describe('SeekParameters', () => {
  test.each([
    [SeekParameters.exact, 10.5, 10.5],
    [SeekParameters.previousKeyframe, 11.9, 10],
    [SeekParameters.previousKeyframe, 59, 58],
    [SeekParameters.nextKeyframe, 10.1, 12],
    [SeekParameters.nextKeyframe, 10, 10],
    [SeekParameters.nextKeyframe, 59, 59],
    [SeekParameters.closestKeyframe, 11, 10],
    [SeekParameters.closestKeyframe, 11.1, 12],
    [{ toleranceBeforeMs: 400, toleranceAfterMs: 1500 }, 10.5, 12],
    [{ toleranceBeforeMs: 400, toleranceAfterMs: 400 }, 10.5, 10.5],
  ])('%o moves %d s to %d s', async (parameters, seconds, expected) => {
    const { period } = await periodRig(file);
    expect(period.getAdjustedSeekPositionUs(seconds * 1e6, parameters)).toBe(expected * 1e6);
  });

  test('never jump back to the start of a file without an index', async () => {
    const { period } = await periodRig(unindexed);
    expect(period.getAdjustedSeekPositionUs(30e6, SeekParameters.previousKeyframe)).toBe(30e6);
  });
});

test('after any seeks, waits and faults, every sample from the last position on comes once and in order', async () => {
  const files = [true, false].map((hasIndex) => toyFile({ seconds: 30, frameBytes: 2000, hasIndex }));
  const move = fc.record({ tick: fc.nat(299), waitMs: fc.constantFrom(0, 10, 50, 200), cutAt: fc.nat(640_000) });
  await fc.assert(
    fc.asyncProperty(
      fc.nat(1),
      fc.boolean(),
      fc.array(move, { minLength: 1, maxLength: 6 }),
      async (index, ignoresRanges, moves) => {
        const rig = await periodRig(files[index]!, { network: { ...network, ignoresRanges, chunkBytes: 30_000 } });
        for (const { tick, waitMs, cutAt } of moves) {
          await rig.clock.advance(waitMs);
          for (const stream of [rig.video, rig.audio]) drain(stream);
          rig.network.addFault({ atPosition: cutAt });
          rig.period.seekTo(tick * 100_000);
          rig.period.discardBuffer(tick * 100_000, false);
          rig.period.continueLoading({ positionUs: tick * 100_000, speed: 1 });
        }
        await rig.loadTo(Infinity);
        const { tick } = moves.at(-1)!;
        const video = times(drain(rig.video));
        expect(video).toEqual(ticks(video[0]! / 1e6, 30));
        expect([tick - (tick % 20), tick - (tick % 20) - 20]).toContain(video[0]! / 100_000);
        expect(times(drain(rig.audio))).toEqual(ticks(tick / 10, 30));
        expect(rig.network.openRequestCount).toBe(0);
      },
    ),
    { seed: 2, numRuns: 40 },
  );
});

test('a seek back into the last piece of a reply does not wait for a connection that has stalled', async () => {
  const rig = sourceRig(file, { network: { chunkBytes: file.length } });
  rig.network.addFault({ atPosition: Math.floor(file.length / 4), error: 'stall' });
  const { period, video, loadUntil } = await rig.open();
  for (let step = 0; step < 60; step++) {
    period.continueLoading({ positionUs: 0, speed: 1 });
    await rig.clock.advance(1);
  }
  expect(period.isLoading).toBe(true);
  drain(video, 10e6);
  period.discardBuffer(10e6, true);

  period.seekTo(2e6);
  await loadUntil(() => video.peek() !== undefined);
  expect(video.peek()).toMatchObject({ timeUs: 2e6 });
  expect(rig.network.requests).toHaveLength(1);
});
