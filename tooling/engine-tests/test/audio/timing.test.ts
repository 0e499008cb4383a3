import { fakeAudioFormat, FakeSampleStream } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { AudioRig, packets, runs, streamOf } from './audio-rig';

const join = (...parts) => FakeSampleStream.of(fakeAudioFormat, parts.flatMap(packets));
const lastHeard = (rig) => rig.sink.heard().at(-1);

test('the position is what has been heard, across a pause that loses nothing and costs nothing', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 144_000 })).play();
  await rig.clock.advance(1250);
  rig.play(false);
  await rig.clock.advance(5000);
  expect([rig.positionUs, lastHeard(rig), rig.clock.pendingTaskCount]).toEqual([1_250_000, 60_000, 0]);
  expect(await rig.playToEnd()).toEqual([[1, 144_000]]);
  expect(rig.clock.nowMs()).toBeCloseTo(8000, -1);
});

test('it is ready with about half a second queued, and then keeps the queue deep with few wakes', async () => {
  const rig = new AudioRig({ sink: { queueDepthUs: 4_000_000 } }).enable(streamOf({ frames: 480_000 }));
  await rig.clock.advance(100);
  expect(rig.renderer.isReady).toBe(true);
  expect(rig.sink.queuedFrames).toSatisfy((count) => count >= 19_200 && count < 28_800);
  await rig.clock.advance(200);
  expect(rig.sink.queuedFrames).toBeGreaterThan(4 * 48_000);
  rig.play();
  rig.passCount = 0;
  for (let i = 0; i < 50; i++) {
    await rig.clock.advance(100);
    expect(rig.sink.queuedFrames).toBeGreaterThanOrEqual(4 * 48_000);
  }
  expect(rig.passCount).toBeLessThan(40);
});

test('running out of samples holds the position, and loses nothing', async () => {
  const all = packets({ frames: 48_000 });
  const stream = new FakeSampleStream().append(fakeAudioFormat, all.slice(0, 24));
  const rig = new AudioRig().enable(stream).play();
  await rig.clock.advance(2000);
  expect([rig.renderer.isReady, rig.positionUs]).toEqual([false, 512_000]);
  stream.append(fakeAudioFormat, all.slice(24)).end();
  expect(await rig.playToEnd()).toEqual([[1, 48_000]]);
});

test('once the sound has played out there is no clock, and the position runs on', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 24_000 })).play();
  await rig.clock.advance(499);
  expect([rig.isLeading, rig.renderer.isEnded]).toEqual([true, false]);
  await rig.clock.advance(1501);
  expect([rig.isLeading, rig.renderer.isEnded, rig.sink.isPlaying]).toEqual([false, true, false]);
  expect(rig.positionUs).toBe(2_000_000);
});

test.each([
  ['while it still plays', 1_200_000],
  ['after it has played out', 4_000_000],
])('sound shorter than its period stays in sync when the next stream comes %s', async (_, periodUs) => {
  const rig = new AudioRig().enable(streamOf({ frames: 48_000 }));
  rig.follow(streamOf({ frames: 48_000, first: 100_001, delay: 312 }), periodUs).play();
  await rig.clock.advance(periodUs / 1000 + 500);
  expect([rig.positionUs, lastHeard(rig), rig.isLeading]).toEqual([periodUs + 500_000, 124_000, true]);
  expect((await rig.playToEnd()).filter((run) => !run.silence)).toEqual([
    [1, 48_000],
    [100_001, 148_000],
  ]);
  expect(rig.stallCount).toBe(0);
});

test('a next stream that comes after the end is played whole, with no fade', async () => {
  const rig = new AudioRig({ decoder: { decodeTimeMs: 1 } }).enable(streamOf({ frames: 4800 }));
  rig.follow(streamOf({ frames: 4800, first: 4801 }), 100_000, { fromUs: 130_000 }).play();
  await rig.clock.runUntil(() => lastHeard(rig) > 4800 || rig.stallCount > 0);
  expect(rig.sink.fadesIn).toBe(false);
  expect(await rig.playToEnd()).toEqual([[1, 9600]]);
});

test('sound that starts late is led in by silence', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 4800, startUs: 3_000_000 }));
  expect(await rig.playToEnd()).toEqual([{ silence: 144_000 }, [1, 4800]]);
});

test('a hole is filled with silence, a little at a time', async () => {
  const rig = new AudioRig().enable(join({ frames: 24_576 }, { frames: 4800, startUs: 5_000_000 })).play();
  await rig.clock.advance(1000);
  expect(rig.sink.queuedFrames).toBeLessThan(96_000);
  expect(await rig.playToEnd()).toEqual([[1, 24_576], { silence: 240_000 - 24_576 }, [1, 4800]]);
  expect([rig.stallCount, rig.sink.starvedFrames]).toEqual([0, 0]);
});

test('a packet with no sound leaves a silence of its length', async () => {
  const samples = packets({ frames: 3072 });
  samples[1] = { ...samples[1], data: new Uint8Array() };
  const rig = new AudioRig().enable(FakeSampleStream.of(fakeAudioFormat, samples));
  expect(await rig.playToEnd()).toEqual([[1, 1024], { silence: 1024 }, [2049, 3072]]);
});

test('an overlap is dropped, within a stream and between two', async () => {
  const rig = new AudioRig().enable(join({ frames: 24_576 }, { frames: 28_800, first: 19_201, startUs: 400_000 }));
  rig.follow(streamOf({ frames: 24_000, first: 38_401 }), 800_000);
  expect(await rig.playToEnd()).toEqual([[1, 62_400]]);
});

test('timestamps that jitter or drift move the position, and leave the sound alone', async () => {
  const samples = packets({ frames: 480_000 }).map((sample, i) => ({
    ...sample,
    timeUs: Math.round(sample.timeUs * 1.02) + [0, 15_000, -15_000][i % 3],
  }));
  const rig = new AudioRig().enable(FakeSampleStream.of(fakeAudioFormat, samples)).play();
  await rig.clock.advance(9000);
  expect(Math.abs(rig.positionUs - 9_180_000)).toBeLessThan(10_000);
  expect(await rig.playToEnd()).toEqual([[1, 480_000]]);
});

test('a joining renderer comes in at the moving position', async () => {
  const rig = new AudioRig({ decoder: { startDelayMs: 300, decodeTimeMs: 1 } }).play();
  await rig.clock.advance(1000);
  rig.enable(streamOf({ frames: 144_000 }), { isJoining: true });
  for (let ms = 1010; ms <= 2000; ms += 10) {
    await rig.clock.advance(10);
    expect(Math.abs(rig.positionUs - ms * 1000)).toBeLessThan(50);
  }
  expect([rig.isLeading, rig.stallCount]).toEqual([true, 0]);
  expect(runs(rig.sink.heard())).toEqual([[expect.toSatisfy((first) => first < 1.4 * 48_000), 96_000]]);
});

test('a joining renderer with no samples stops claiming to be ready after 5 s', async () => {
  const rig = new AudioRig().play().enable(new FakeSampleStream(), { isJoining: true });
  await rig.clock.advance(9000);
  expect([rig.renderer.isReady, rig.positionUs]).toEqual([false, 5_000_000]);
});

test('a renderer that is enabled early waits for its period, also across a pause', async () => {
  const rig = new AudioRig().play().enable(streamOf({ frames: 48_000 }), { periodUs: 2_000_000 });
  await rig.clock.advance(1500);
  rig.play(false);
  await rig.clock.advance(3000);
  rig.play();
  await rig.clock.advance(499);
  expect([rig.isLeading, lastHeard(rig)]).toEqual([false, undefined]);
  await rig.clock.advance(101);
  expect([rig.isLeading, rig.positionUs, runs(rig.sink.heard())]).toEqual([true, 2_100_000, [[1, 4800]]]);
});

test('a stream that cannot be decoded fails only when the one before has played', async () => {
  const rig = new AudioRig({
    decoder: { supportsFormat: ({ codec }) => (codec === 'ac-3' ? 'unsupported' : 'supported') },
  });
  rig.enable(streamOf({ frames: 48_000 }));
  rig.follow(FakeSampleStream.of({ ...fakeAudioFormat, codec: 'ac-3' }, packets({ frames: 4800 })), 1_000_000);
  await expect(rig.playToEnd()).rejects.toMatchObject({ code: 'decoder-unsupported' });
  expect(runs(rig.sink.heard())).toEqual([[1, 48_000]]);
});

test('disabling silences the sink, and release leaves nothing', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 96_000 })).play();
  await rig.clock.advance(100);
  rig.disable();
  expect([rig.sink.queuedFrames, rig.sink.isPlaying, rig.decoders.openDecoderCount]).toEqual([0, false, 1]);
  rig.renderer.release();
  expect([rig.sink.isReleased, rig.decoders.openDecoderCount]).toEqual([true, 0]);
});

test.each(['ready', 'blocked'])('paused on a %s sink, it stays ready through a change of speed', async (state) => {
  const rig = new AudioRig({ sink: { state }, decoder: { decodeTimeMs: 1 } }).enable(streamOf({ frames: 144_000 }));
  await rig.clock.runUntil(() => rig.renderer.isReady);
  rig.play(false).set({ playbackParameters: { speed: 4, pitch: 1 } });
  for (let ms = 0; ms < 20; ms++) {
    expect(rig.renderer.isReady).toBe(true);
    await rig.clock.advance(1);
  }
  rig.seek(2_000_000);
  expect(rig.renderer.isReady).toBe(false);
});
