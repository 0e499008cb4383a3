import { fakeAudioFormat, FakeSampleStream } from '@exoweb/test-utils';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AudioRig, packets, runs, streamOf } from './audio-rig';

const toUs = (frames, rate = 48_000) => Math.round((frames * 1e6) / rate);

test.each([0, 5])('encoder delay and padding are cut, with a decoder that holds %i packets', async (holdCount) => {
  const rig = new AudioRig({ decoder: { holdCount } }).enable(streamOf({ frames: 100_000, delay: 2112 }));
  expect(await rig.playToEnd()).toEqual([[1, 100_000]]);
  expect(rig.renderer.counters).toMatchObject({ queuedInputCount: 100, renderedCount: 98, skippedCount: 2 });
});

test.each([312, 1024])('%i frames of priming in mid-stream are cut, and leave no hole', async (trimStartFrames) => {
  const samples = packets({ frames: 10_240 }).map((sample, index) => {
    const timeUs = sample.timeUs - (index >= 5 ? toUs(trimStartFrames) : 0);
    return { ...sample, timeUs, ...(index === 5 && { trimStartFrames }) };
  });
  expect(await new AudioRig().enable(FakeSampleStream.of(fakeAudioFormat, samples)).playToEnd()).toEqual([
    [1, 5120],
    [5121 + trimStartFrames, 10_240],
  ]);
});

test('a seek starts on the exact frame, faded in unless it is to the beginning', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 96_000, delay: 1024 }));
  await rig.clock.advance(500);
  rig.seek(0);
  expect(rig.sink.fadesIn).toBe(false);
  rig.seek(toUs(60_001));
  expect(rig.sink.fadesIn).toBe(true);
  expect(await rig.playToEnd()).toEqual([[60_002, 96_000]]);
});

test('sound from long before a seek is not decoded', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 240_000 }));
  rig.seek(4_500_000);
  rig.stream.seekTo(0);
  expect(await rig.playToEnd()).toEqual([[216_001, 240_000]]);
  expect(rig.decoders.samples.length).toBeLessThan(50);
});

test('a seek past the end of the sound ends the renderer', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 10_000 }));
  rig.seek(2_000_000);
  expect(await rig.playToEnd()).toEqual([]);
});

test("a stream's end time is exact", async () => {
  const stream = streamOf({ frames: 48_000 });
  stream.endTimeUs = toUs(12_345);
  expect(await new AudioRig().enable(stream).playToEnd()).toEqual([[1, 12_345]]);
});

test('padding is counted at the rate of the container when the decoder doubles it', async () => {
  const createOutput = ({ data }) => ({ sampleRate: 48_000, channels: [new Float32Array(data.slice().buffer)] });
  const samples = packets({ frames: 5000 }).map((sample) => ({ ...sample, trimEndFrames: sample.trimEndFrames / 2 }));
  const stream = FakeSampleStream.of({ ...fakeAudioFormat, sampleRate: 24_000 }, samples);
  expect(await new AudioRig({ decoder: { createOutput } }).enable(stream).playToEnd()).toEqual([[1, 5000]]);
});

test('streams cut anywhere join with no frame lost or added, however their times are rounded', async () => {
  const piece = fc.record({ frames: fc.integer({ min: 1, max: 30_000 }), delay: fc.nat(2200) });
  const property = fc.asyncProperty(
    fc.array(piece, { minLength: 2, maxLength: 4 }),
    fc.constantFrom(1, 1000),
    fc.constantFrom(44_100, 48_000),
    async (pieces, roundUs, rate) => {
      const rig = new AudioRig({ sink: { device: { sampleRate: rate, channelCount: 2 } } });
      let total = 0;
      let periodUs = 0;
      for (const { frames, delay } of pieces) {
        const stream = streamOf({ frames, delay, first: total + 1, roundUs, rate });
        if (total === 0) rig.enable(stream);
        else rig.follow(stream, periodUs);
        total += frames;
        periodUs += Math.ceil(toUs(frames, rate) / roundUs) * roundUs;
      }
      expect(await rig.playToEnd()).toEqual([[1, total]]);
      expect(rig.sink.starvedFrames).toBe(0);
      expect(rig.decoders.createdCount).toBe(1);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('durations that are a little long do not add up to a drift', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 4800 }));
  for (let i = 1; i < 10; i++) rig.follow(streamOf({ frames: 4800, first: i * 4800 + 1 }), i * 108_000);
  rig.play();
  await rig.clock.advance(950);
  expect(rig.positionUs).toBe(9 * 108_000 + 50_000);
  expect(await rig.playToEnd()).toEqual([[1, 48_000]]);
});

test('a resampled tone is unbroken at a join that comes late, and whole at the end', async () => {
  const options = { rate: 44_100, first: 0, wave: (n) => Math.sin((2 * Math.PI * 440 * n) / 44_100) };
  const rig = new AudioRig().enable(streamOf({ ...options, frames: 30_001, delay: 1105 }));
  const joinUs = toUs(30_001, 44_100);
  rig.follow(streamOf({ ...options, frames: 14_099, first: 30_001 }), joinUs, { fromUs: joinUs - 200_000 });
  await rig.playToEnd();
  const heard = rig.sink.heard();
  expect(heard).toHaveLength(48_000);
  const errors = heard.map((value, i) => Math.abs(value - Math.sin((2 * Math.PI * 440 * i) / 48_000)));
  expect(errors.subarray(100, -100).reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-4);
  expect(rig.sink.starvedFrames).toBe(0);
});

test('rate and layout may change from one stream to the next', async () => {
  const rig = new AudioRig({ sink: { device: { sampleRate: 48_000, channelCount: 6 } } });
  rig.enable(streamOf({ frames: 4410, rate: 44_100, channelCount: 1, wave: () => 0.5 }));
  rig.follow(streamOf({ frames: 4800, channelCount: 6 }), 100_000);
  await rig.playToEnd();
  expect(rig.sink.heard(1)[2400]).toBeCloseTo(0.5, 3);
  expect(runs(rig.sink.heard(5))).toEqual([{ silence: 4800 }, [1, 4800]]);
});

test('a sample rate that no device has is a coded error', async () => {
  const rig = new AudioRig().enable(streamOf({ frames: 2048, rate: 1 }));
  await expect(rig.playToEnd()).rejects.toThrow('decoder-unsupported: cannot play the sample rate of 1 Hz in song.m4a');
});
