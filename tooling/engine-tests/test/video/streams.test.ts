import { videoFrameMetadataMessage, videoSinkMessage } from '@exoweb/exoplayer';
import { FakeSampleStream, fakeVideoFormat, FakeVideoSink } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { OFFSET_US, plainSamples, plainStream, range, VideoRig } from './video-rig';

async function playInto(rig, first, second, placing) {
  const startMs = await rig.play(first);
  await rig.until(() => rig.renderer.hasReadStreamToEnd);
  rig.replace(second, placing);
  return startMs;
}

describe('the next stream', () => {
  test.for([
    ['the same format', { ...fakeVideoFormat, id: 'b' }, 1, 0],
    ['another size', { ...fakeVideoFormat, width: 640 }, 1, 1],
    ['another codec', { ...fakeVideoFormat, codec: 'other' }, 2, 0],
  ])('in %s follows with no gap, its pre-roll hidden', async ([, format, createdCount, reconfigureCount]) => {
    const rig = new VideoRig({ decoders: [{ startDelayMs: 20, decodeTimeMs: 4, holdCount: 3 }] });
    const startMs = await playInto(rig, plainStream(1000), plainStream(1200, format), { startMs: 1000, offsetMs: 200 });
    await rig.untilEnded();
    expect(rig.shownMs).toEqual(range(0, 1400));
    expect(rig.sink.shown.map((each) => each.format === format)).toEqual(range(0, 1400).map((ms) => ms >= 1000));
    expect(rig.sink.shown[25].shownAtMs - startMs).toBeCloseTo(1000, -0.7);
    expect(rig.factory).toMatchObject({ createdCount, reconfigureCount, openDecoderCount: 1 });
    expect(rig.host.firstFrameCount).toBe(2);
  });

  test('that starts inside a frame shows it from the start, after the old one is cut', async () => {
    const rig = new VideoRig();
    const first = Object.assign(plainStream(400), { endTimeUs: 300_000 });
    await playInto(rig, first, plainStream(200), { startMs: 300, offsetMs: 190 });
    await rig.untilEnded();
    expect(rig.shownMs).toEqual([...range(0, 300), 270, 310, 350]);
    expect(rig.sink.shown[8].shownAtMs).toBe(300);
  });

  test('of the same item does not show again the frame that the join falls in', async () => {
    const rig = new VideoRig();
    const first = Object.assign(plainStream(400), { endTimeUs: 300_000, isContinued: true });
    await playInto(rig, first, plainStream(600), { startMs: 300, offsetMs: 0 });
    await rig.untilEnded();
    expect(rig.shownMs).toEqual(range(0, 600));
    expect(rig.host.firstFrameCount).toBe(2);
  });

  test('may come after the end', async () => {
    const rig = new VideoRig();
    await rig.play(plainStream(200));
    await rig.untilEnded();
    rig.replace(plainStream(80), { startMs: 1000 });
    expect([rig.renderer.isEnded, rig.renderer.isReady]).toEqual([false, true]);
    await rig.untilEnded();
    expect(rig.sink.shown.slice(-2).map(({ shownAtMs }) => shownAtMs)).toEqual([1000, 1040]);
  });

  test('may be empty', async () => {
    const rig = new VideoRig({ decoders: [{ holdCount: 2, decodeTimeMs: 3 }] });
    await playInto(rig, plainStream(400), new FakeSampleStream().end(), { startMs: 400 });
    await rig.until(() => rig.renderer.hasReadStreamToEnd);
    rig.replace(plainStream(80), { startMs: 440 });
    await rig.untilEnded();
    expect(rig.shownMs).toEqual([...range(0, 400), 440, 480]);
  });

  test('fails only when playback reaches it', async () => {
    const supportsFormat = ({ codec }) => (codec === 'fake-video' ? 'supported' : 'unsupported');
    const rig = new VideoRig({ decoders: [{ supportsFormat }] });
    const second = plainStream(400, { ...fakeVideoFormat, codec: 'vp8' });
    await playInto(rig, plainStream(400), second, { startMs: 400, uri: 'second.webm' });
    await rig.until(() => rig.error);
    expect(rig.shownMs).toEqual(range(0, 400));
    expect(rig.clock.nowMs()).toBeCloseTo(400);
    expect(rig.error.message).toBe('decoder-unsupported: this browser cannot decode VP8 in second.webm');
  });
});

test('a renderer enabled ahead of its stream is ready, and shows nothing early', async () => {
  const rig = new VideoRig({ decoders: [{ decodeTimeMs: 5 }] });
  await rig.play(plainStream(80), { positionMs: 0, startMs: 2000, offsetMs: 2000 });
  await rig.untilEnded();
  expect(rig.sink.shown.map(({ shownAtMs }) => shownAtMs)).toEqual([2000, 2040]);
});

test('a change of format inside a stream loses no frame, and reports the size as each is shown', async () => {
  const rig = new VideoRig({ decoders: [{ holdCount: 2 }] });
  const samples = plainSamples(2000);
  const large = { ...fakeVideoFormat, width: 640, height: 360 };
  await rig.play(
    new FakeSampleStream().append(fakeVideoFormat, samples.slice(0, 25)).append(large, samples.slice(25)).end(),
  );
  await rig.until(() => rig.host.videoSizes.length === 2);
  expect(rig.shownMs.at(-1)).toBe(1000);
  await rig.untilEnded();
  expect(rig.shownMs).toEqual(range(0, 2000));
});

test.for([
  [{ rotationDegrees: 90 }, 180, 320],
  [{ pixelAspectRatio: 1.5 }, 480, 180],
  [{ pixelAspectRatio: 0.5, rotationDegrees: 270 }, 360, 320],
  [{ pixelAspectRatio: 65_535 }, 320, 180],
])('the size reported for %o is %i by %i', async ([shape, width, height]) => {
  const rig = new VideoRig();
  await rig.play(plainStream(200, { ...fakeVideoFormat, ...shape }));
  await rig.untilEnded();
  expect(rig.host.videoSizes).toEqual([{ width, height }]);
  expect(rig.sink.current.size).toEqual({ width, height });
});

describe('the sink', () => {
  test('can be swapped while paused or playing, with nothing decoded again', async () => {
    const rig = new VideoRig();
    const other = new FakeVideoSink({ clock: rig.clock });
    rig.enable(plainStream(800), { positionMs: 500 });
    await rig.clock.advance();
    rig.renderer.handleMessage(videoSinkMessage(other));
    expect([other.current.timeUs - OFFSET_US, rig.sink.current]).toEqual([480_000, undefined]);
    expect(rig.host.firstFrameCount).toBe(2);
    rig.start();
    await rig.clock.advance(110);
    rig.renderer.handleMessage(videoSinkMessage(rig.sink));
    await rig.untilEnded();
    expect(rig.shownMs).toEqual([480, ...range(600, 800)]);
    expect(rig.fedMs).toEqual(range(0, 800));
  });

  test('may be absent, and playback keeps its pace', async () => {
    const rig = new VideoRig({ hasSink: false });
    await rig.play(plainStream(400));
    await rig.untilEnded();
    expect(rig.clock.nowMs()).toBeCloseTo(400);
    expect(rig.host.firstFrameCount).toBe(0);
    expect(rig.renderer.counters).toMatchObject({ renderedCount: 0, skippedCount: 10 });
    rig.renderer.handleMessage(videoSinkMessage(rig.sink));
    expect(rig.shownMs).toEqual([360]);
  });

  test('keeps its picture through a disable, and loses it on a reset', async () => {
    const rig = new VideoRig();
    await rig.play(plainStream(400));
    rig.disable();
    expect([rig.sink.current.timeUs, rig.factory.openOutputCount]).toEqual([OFFSET_US, 1]);
    await rig.play(plainStream(400));
    expect(rig.factory.createdCount).toBe(1);
    rig.disable();
    rig.renderer.reset();
    expect([rig.sink.current, rig.factory.openOutputCount, rig.factory.openDecoderCount]).toEqual([undefined, 0, 0]);
  });

  test('that throws gives a coded error', async () => {
    const rig = new VideoRig();
    const show = () => {
      throw new Error('no screen');
    };
    rig.renderer.handleMessage(videoSinkMessage({ show, clear() {}, release() {} }));
    rig.enable(plainStream(400));
    await rig.until(() => rig.error);
    expect(rig.error.message).toBe('video-output-failed: no screen');
  });
});

test('the metadata listener hears of each frame in period time', async () => {
  const rig = new VideoRig({ latencyMs: 10 });
  const heard = [];
  rig.renderer.handleMessage(videoFrameMetadataMessage((metadata) => heard.push(metadata)));
  await rig.play(plainStream(120));
  await rig.untilEnded();
  expect(heard).toEqual([
    { periodTimeUs: 0, releaseTimeMs: 10, format: fakeVideoFormat },
    { periodTimeUs: 40_000, releaseTimeMs: 40, format: fakeVideoFormat },
    { periodTimeUs: 80_000, releaseTimeMs: 80, format: fakeVideoFormat },
  ]);
});
