import { createDefaultAudioProcessors } from '@exoweb/exoplayer';
import { expect, test } from 'vitest';
import { AudioRig, runs, streamOf } from './audio-rig';

const RATE = 8000;
const HZ = 200;
const tone = (n) => 0.5 * Math.sin((2 * Math.PI * HZ * n) / RATE);
const sound = (seconds, options) => streamOf({ frames: seconds * RATE, rate: RATE, wave: tone, ...options });
const rates = (speed, pitch = 1) => ({ playbackParameters: { speed, pitch } });
/** A tone for a second at each end of eight seconds of silence. */
const withSilence = (n) => (n > RATE && n <= 9 * RATE ? 0 : tone(n));

function makeRig({ sink, settings = {}, ...rest } = {}) {
  const rig = new AudioRig({ sink: { device: { sampleRate: RATE, channelCount: 2 }, ...sink }, ...rest });
  rig.set(settings);
  return rig;
}

function frequencyOf(samples) {
  const crossings = [...samples.keys()].filter((i) => samples[i - 1] < 0 && samples[i] >= 0);
  return ((crossings.length - 1) * RATE) / (crossings.at(-1) - crossings[0]);
}

/** The furthest that a sample is from where the two before it send the tone. A slip of one frame gives 0.08. */
function roughness(samples, rate = RATE) {
  const factor = 2 * Math.cos((2 * Math.PI * HZ) / rate);
  return samples.reduce((most, value, i) => {
    return i < 2 ? 0 : Math.max(most, Math.abs(value - factor * samples[i - 1] + samples[i - 2]));
  }, 0);
}

async function measureSpeed(rig, durationMs) {
  const startUs = rig.positionUs;
  await rig.clock.advance(durationMs);
  return (rig.positionUs - startUs) / durationMs / 1000;
}

test.each([
  [0.25, 1],
  [4, 1],
  [1, 2],
])('at speed %d and pitch %d, two streams join and play to the end', async (speed, pitch) => {
  const rig = makeRig({ settings: rates(speed, pitch), sink: { device: { sampleRate: 12_000, channelCount: 2 } } });
  rig.enable(sound(speed)).follow(sound(speed, { first: speed * RATE + 1 }), speed * 1e6, { fromUs: 0 });
  await rig.playToEnd();
  const heard = rig.sink.heard();
  expect(heard.length / 12_000).toBeCloseTo(2, 1);
  expect(frequencyOf(heard) * 1.5).toBeCloseTo(HZ * pitch, -0.5);
  expect(roughness(heard.subarray(200, -600), 12_000 / pitch)).toBeLessThan(0.02);
  expect([rig.sink.starvedFrames, rig.stallCount]).toEqual([0, 0]);
  expect(rig.positionUs / speed / 1e6).toBeCloseTo(2, 1);
});

test.each([0.25, 4])('at speed %d the queue is as deep, and the wakes as few, in real time', async (speed) => {
  const rig = makeRig({ settings: rates(speed) }).enable(sound(6 * speed));
  await rig.play().clock.advance(500);
  rig.passCount = 0;
  for (let i = 0; i < 30; i++) {
    await rig.clock.advance(100);
    expect(rig.sink.queuedFrames / RATE).toSatisfy((seconds) => seconds >= 0.99 && seconds < 2.2);
  }
  expect(rig.passCount).toBeLessThan(40);
});

test('with 4 s queued, each change is heard within 50 ms, in phase, and the position never jumps', async () => {
  const rig = makeRig({ sink: { queueDepthUs: 4_000_000 } }).enable(sound(30));
  await rig.play().clock.advance(500);
  for (const speed of [2, 0.25, 4, 0.97, 1.03, 1]) {
    expect(rig.sink.queuedFrames).toBeGreaterThan(4 * RATE);
    const fastest = Math.max(speed, rig.speed);
    rig.set(rates(speed));
    for (let i = 0; i < 10; i++) expect(await measureSpeed(rig, 5)).toSatisfy((got) => got > 0 && got < 2 * fastest);
    expect((await measureSpeed(rig, 450)) / speed).toBeCloseTo(1, 1);
  }
  expect(roughness(rig.sink.heard())).toBeLessThan(0.05);
  expect([rig.sink.starvedFrames, rig.stallCount]).toEqual([0, 0]);
});

test('back at speed 1 the sound is exact again, and is the media at the position', async () => {
  const rig = makeRig().enable(sound(3, { wave: (n) => n }));
  await rig.play().clock.advance(300);
  rig.set(rates(1.5));
  await rig.clock.advance(400);
  rig.set(rates(1));
  await rig.clock.advance(300);
  expect(Math.abs(rig.sink.heard().at(-1) - (rig.positionUs * RATE) / 1e6)).toBeLessThanOrEqual(1);
  const [first, last] = (await rig.playToEnd()).at(-1);
  expect([first < RATE, last]).toEqual([true, 3 * RATE]);
});

test('a slider costs few resets and little sound, and its last value holds', async () => {
  const cost = { resets: 0, frames: 0 };
  const meter = {
    reset: () => void cost.resets++,
    process: (chunk) => ((cost.frames += chunk.channels[0].length), [chunk]),
    drain: () => [],
  };
  const audioProcessors = [...createDefaultAudioProcessors(), meter];
  const rig = makeRig({ audioProcessors, sink: { queueDepthUs: 4_000_000 } }).enable(sound(15));
  await rig.play().clock.advance(300);
  cost.resets = cost.frames = 0;
  for (let i = 1; i <= 100; i++) {
    rig.set(rates(1 + i / 100));
    await rig.clock.advance(5);
  }
  expect(cost.resets).toBeLessThanOrEqual(17);
  expect(cost.frames / cost.resets / RATE).toBeLessThan(0.7);
  await rig.clock.advance(70);
  expect(await measureSpeed(rig, 500)).toBeCloseTo(2, 1);
  expect(roughness(rig.sink.heard())).toBeLessThan(0.05);
  expect(rig.sink.starvedFrames).toBe(0);
});

test.each([100, 300])('a splice that is held up for %d ms is made again, and loses nothing', async (heldMs) => {
  let holdUp = () => {};
  const slow = { reset: () => holdUp(), process: (chunk) => [chunk], drain: () => [] };
  const rig = makeRig({ audioProcessors: [slow] }).enable(sound(2, { wave: (n) => n }));
  await rig.play().clock.advance(300);
  const nowMs = rig.clock.nowMs.bind(rig.clock);
  holdUp = () => (rig.clock.nowMs = () => nowMs() + heldMs);
  rig.set(rates(1, 2));
  expect(await rig.playToEnd()).toEqual([[1, 2 * RATE]]);
});

test('other settings leave the sound alone', async () => {
  const rig = makeRig().enable(sound(1, { wave: (n) => n }));
  await rig.play().clock.advance(300);
  rig.set({ volume: 0.5, ...rates(1) });
  expect(await rig.playToEnd()).toEqual([[1, RATE]]);
});

test.each([0, 500])('a change while paused at %d ms moves nothing, and holds on playing', async (playedMs) => {
  const rig = makeRig().enable(sound(4));
  await rig.clock.advance(300);
  if (playedMs > 0) await rig.play().clock.advance(playedMs);
  rig.play(false);
  for (const speed of [0.5, 3, 2]) {
    rig.set(rates(speed));
    await rig.clock.advance(300);
  }
  expect([rig.positionUs, rig.renderer.isReady, rig.clock.pendingTaskCount]).toEqual([playedMs * 1000, true, 0]);
  rig.play();
  expect(await measureSpeed(rig, 1000)).toBeCloseTo(2, 1);
  expect(roughness(rig.sink.heard())).toBeLessThan(0.05);
});

test.each([10, 45, 80])('a change %d ms before the end loses none of it', async (leftMs) => {
  const rig = makeRig().enable(sound(1));
  await rig.play().clock.advance(1000 - leftMs);
  rig.set(rates(0.5));
  await rig.playToEnd();
  const expectedMs = 1000 + Math.max(0, leftMs - 31);
  expect(Math.abs((rig.sink.heard().length * 1000) / RATE - expectedMs)).toBeLessThan(15);
});

test('a stream so short that the processors hold all of it is still played', async () => {
  const rig = makeRig({ settings: rates(0.5) }).enable(sound(0.02));
  await rig.playToEnd();
  expect(rig.sink.heard().length / RATE).toBeCloseTo(0.04, 2);
});

test('sound that waits for its period comes in on time after a change', async () => {
  const rig = makeRig().play();
  await rig.enable(sound(4), { periodUs: 1_000_000 }).clock.advance(500);
  rig.set(rates(2));
  await rig.clock.advance(249);
  expect(rig.sink.heard()).toHaveLength(0);
  await rig.clock.advance(251);
  expect([rig.isLeading, rig.sink.heard().length]).toEqual([true, RATE / 4]);
  expect(rig.positionUs / 1e6).toBeCloseTo(1.5, 1);
});

test('muted and blocked, it keeps a speed, and comes in at the position', async () => {
  const rig = makeRig({ settings: { muted: true }, sink: { state: 'blocked' } });
  await rig
    .enable(sound(8, { wave: (n) => n }))
    .play()
    .clock.advance(500);
  rig.set(rates(4));
  await rig.clock.advance(1000);
  rig.sink.setStatus({ state: 'ready', device: rig.sink.device });
  await rig.clock.advance(250);
  expect([rig.isLeading, rig.stallCount]).toEqual([true, 0]);
  expect(rig.positionUs / 1e6).toBeCloseTo(5.5, 1);
  expect(Math.abs(rig.sink.heard().at(-1) / RATE - 5.5)).toBeLessThan(0.15);
});

test.each(['ready', 'blocked'])('the position races over silence with a muted sink that is %s', async (state) => {
  const rig = makeRig({ settings: { muted: true }, sink: { state } }).enable(sound(10, { wave: withSilence }));
  await rig.play().clock.advance(500);
  rig.set({ skipSilenceEnabled: true });
  await rig.clock.advance(600);
  expect(await measureSpeed(rig, 1000)).toBeCloseTo(5, 0);
  await rig.clock.advance(900);
  rig.sink.setStatus({ state: 'ready', device: rig.sink.device });
  await rig.playToEnd();
  expect(rig.clock.nowMs() / 1000).toBeCloseTo(3.68, 1);
  expect(frequencyOf(rig.sink.heard().subarray(-RATE / 2))).toBeCloseTo(HZ, 0);
  expect(rig.stallCount).toBe(0);
});

test('turning skipping off in a silence plays the rest of it', async () => {
  const rig = makeRig({ settings: { skipSilenceEnabled: true } }).enable(sound(10, { wave: withSilence }));
  await rig.play().clock.advance(2000);
  rig.set({ skipSilenceEnabled: false });
  await rig.clock.advance(50);
  const leftMs = 10_000 - rig.positionUs / 1000;
  await rig.playToEnd();
  expect(leftMs).toBeGreaterThan(3500);
  expect(rig.clock.nowMs() - 2050).toBeCloseTo(leftMs, -1);
});

test('a custom processor is heard, with its tail', async () => {
  let held = [];
  const delay = { reset: () => (held = []), process: (chunk) => held.splice(0, 1, chunk), drain: () => held.splice(0) };
  const rig = makeRig({ audioProcessors: [delay] }).enable(sound(1, { wave: (n) => n }));
  await rig.playToEnd();
  expect(runs(rig.sink.heard())).toEqual([[1, RATE]]);
});

const fail = () => {
  throw new Error('broken');
};
test.each([
  ['broken', { reset: fail }],
  ['broken', { process: fail }],
  ['broken', { drain: fail }],
  ['sample rate of 0 Hz', { process: (chunk) => [{ ...chunk, sampleRate: 0 }] }],
  ['timeUs of NaN', { process: (chunk) => [{ ...chunk, timeUs: NaN }] }],
  ['different lengths', { process: (chunk) => [{ ...chunk, channels: [new Float32Array(2), new Float32Array(1)] }] }],
])('a faulty processor gives a coded error: %s (%#)', async (reason, methods) => {
  const faulty = { reset() {}, process: (chunk) => [chunk], drain: () => [], ...methods };
  const rig = makeRig({ audioProcessors: [...createDefaultAudioProcessors(), faulty] }).enable(sound(0.5));
  await expect(rig.playToEnd()).rejects.toMatchObject({
    code: 'audio-output-failed',
    message: expect.stringMatching(`audioProcessors\\[2] failed: .*${reason}`),
  });
  rig.disable();
});
