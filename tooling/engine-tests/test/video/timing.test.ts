import { FakeSampleStream, fakeVideoFormat } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { OFFSET_US, plainSamples, plainStream, range, VideoRig } from './video-rig';

test.for([0.5, 1, 4])('at speed %f every frame is shown on time, and the last lasts its interval', async (speed) => {
  const rig = new VideoRig({ decoders: [{ decodeTimeMs: 3, holdCount: 2 }] });
  rig.setSpeed(speed);
  const startMs = await rig.play(plainStream(2000));
  await rig.untilEnded();
  expect(rig.shownMs).toEqual(range(0, 2000));
  rig.sink.shown.forEach(({ shownAtMs }, i) => {
    expect(shownAtMs - startMs).toBeLessThanOrEqual((i * 40) / speed);
    expect(shownAtMs - startMs).toBeGreaterThanOrEqual((i * 40) / speed - 2);
  });
  expect(rig.clock.nowMs() - startMs).toBeCloseTo(2000 / speed);
  expect(rig.renderer.counters).toMatchObject({ queuedInputCount: 50, renderedCount: 50, droppedCount: 0 });
});

test('frames go out early by the latency of the sink', async () => {
  const rig = new VideoRig({ latencyMs: 12 });
  const startMs = await rig.play(plainStream(160));
  await rig.untilEnded();
  expect(rig.sink.shown.map(({ shownAtMs }) => shownAtMs - startMs)).toEqual([0, 28, 68, 108]);
  expect(rig.renderer.counters).toMatchObject({ timedCount: 3, totalLateMs: 0 });
});

test('the first frame gets a whole refresh, even if the latency makes the second due at once', async () => {
  const rig = new VideoRig({ latencyMs: 40 });
  await rig.play(plainStream(160));
  await rig.untilEnded();
  const [first, second] = rig.sink.shown;
  expect(rig.shownMs).toEqual(range(0, 160));
  expect(second.shownAtMs - first.shownAtMs).toBeGreaterThan(1000 / 60);
});

test('steady playback wakes about once a frame and holds few pictures', async () => {
  const rig = new VideoRig({ decoders: [{ decodeTimeMs: 5 }] });
  await rig.play(plainStream(4000));
  await rig.untilEnded();
  expect(rig.renderCount).toBeLessThan(115);
  expect(rig.factory.maxOpenOutputCount).toBeLessThanOrEqual(5);
});

test('a decoder that holds many samples is kept fed', async () => {
  const rig = new VideoRig({ decoders: [{ holdCount: 30, decodeTimeMs: 1 }] });
  await rig.play(plainStream(3000));
  await rig.untilEnded();
  expect(rig.shownMs).toEqual(range(0, 3000));
});

test('a brief stall loses no frame, and each is up long enough to be seen', async () => {
  const rig = new VideoRig();
  await rig.play(plainStream(400));
  await rig.clock.advance(75);
  await rig.block(55);
  await rig.untilEnded();
  expect(rig.shownMs).toEqual(range(0, 400));
  expect(rig.sink.shown.slice(2, 5).map(({ shownAtMs }) => shownAtMs)).toEqual([130, 146, 160]);
  // Those due at 80 and 120 ms were late.
  expect(rig.renderer.counters).toMatchObject({ timedCount: 9, totalLateMs: 50 + 26 });
});

test('a longer stall drops the frames that have been overtaken', async () => {
  const rig = new VideoRig();
  await rig.play(plainStream(400));
  await rig.clock.advance(50);
  await rig.block(130);
  await rig.untilEnded();
  expect(rig.shownMs).toEqual([0, 40, ...range(160, 400)]);
  expect(rig.renderer.counters).toMatchObject({ droppedCount: 2, maxConsecutiveDroppedCount: 2 });
});

test('a late frame is shown when the next is far off', async () => {
  const rig = new VideoRig();
  await rig.play(FakeSampleStream.of(fakeVideoFormat, plainSamples(6000, { sampleDurationUs: 2_000_000 })));
  await rig.block(2900);
  await rig.untilEnded();
  expect(rig.shownMs).toEqual([0, 2000, 4000]);
});

test('a very long stall skips to a keyframe', async () => {
  const rig = new VideoRig();
  await rig.play(plainStream(4000));
  await rig.clock.advance(10);
  await rig.block(2090);
  await rig.untilEnded();
  expect(rig.fedMs.filter((ms) => ms > 200 && ms < 2000)).toEqual([]);
  expect(rig.shownMs.slice(-48)).toEqual(range(2080, 4000));
  const { droppedToKeyframeCount, droppedCount, renderedCount } = rig.renderer.counters;
  expect([droppedToKeyframeCount, droppedCount + renderedCount]).toEqual([1, 100]);
});

test('with a decoder that is too slow, playback goes on and the picture keeps moving', async () => {
  const rig = new VideoRig({ decoders: [{ decodeTimeMs: 50 }] });
  await rig.play(plainStream(6000));
  await rig.until(() => {
    expect(rig.renderer.isReady).toBe(true);
    return rig.renderer.isEnded;
  });
  const gapsMs = rig.sink.shown.slice(1).map(({ shownAtMs }, i) => shownAtMs - rig.sink.shown[i].shownAtMs);
  expect(Math.max(...gapsMs)).toBeLessThanOrEqual(150);
  expect(rig.renderer.counters.droppedToKeyframeCount).toBeGreaterThan(0);
  expect(rig.shownMs.at(-1)).toBe(5960);
});

test('it is not ready once the loaded frames have run out, and is again when more come', async () => {
  const rig = new VideoRig();
  const stream = new FakeSampleStream().append(fakeVideoFormat, plainSamples(400));
  await rig.play(stream);
  await rig.until(() => !rig.renderer.isReady);
  expect(rig.positionUs - OFFSET_US).toBe(400_000);
  expect(rig.renderer.isEnded).toBe(false);
  rig.stop();
  stream.append(fakeVideoFormat, plainSamples(800).slice(10));
  await rig.clock.advance();
  expect([rig.renderer.isReady, rig.shownMs.at(-1)]).toEqual([true, 400]);
});

test('a joining renderer is ready at once, and what it passes over is not counted as dropped', async () => {
  const rig = new VideoRig({ decoders: [{ startDelayMs: 200, decodeTimeMs: 5 }] });
  await rig.play(plainStream(3000), { positionMs: 1500, isJoining: true });
  expect(rig.shownMs).toEqual([]);
  await rig.untilEnded();
  expect(rig.shownMs.slice(-28)).toEqual(range(1880, 3000));
  expect(rig.renderer.counters.droppedCount).toBe(0);
});

test('joining gives up after 5 s', async () => {
  const rig = new VideoRig();
  await rig.play(new FakeSampleStream(), { isJoining: true });
  await rig.until(() => !rig.renderer.isReady);
  expect(rig.clock.nowMs()).toBe(5000);
});
