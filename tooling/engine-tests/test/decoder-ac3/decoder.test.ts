import { Ac3DecoderFactory } from '@exoweb/decoder-ac3';
import { dominantFrequency, readFixture, SURROUND_TONES_HZ } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';

const [L, R, C, LFE, SL, SR] = SURROUND_TONES_HZ;

async function trackOf(name) {
  return (await extractAll(readFixture(`dolby/${name}`))).tracks.find(({ format }) => format.type === 'audio');
}

async function open(format, options) {
  const outputs = [];
  let waiting;
  const decoder = await new Ac3DecoderFactory(options).createDecoder(format, {
    onOutput: (pcm) => outputs.push(pcm),
    onInputConsumed: () => {},
    onDrained: () => waiting.resolve(outputs.splice(0)),
    onError: (error) => waiting.reject(error),
  });
  onTestFinished(() => decoder.close());
  const decodeAll = (samples) =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      for (const sample of samples) decoder.decode(sample);
      decoder.drain();
    });
  return { decoder, decodeAll, outputs };
}

const bytesOf = (outputs, index) =>
  Buffer.concat(outputs.map(({ channels }) => new Uint8Array(channels[index].buffer)));
const channelOf = (outputs, index) => new Float32Array(new Uint8Array(bytesOf(outputs, index)).buffer);
const peakOf = (samples) => samples.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
const peaksOf = (outputs) => outputs.map(({ channels }) => Math.max(...channels.map(peakOf)));
const lengthsOf = (outputs) => outputs.map(({ channels }) => channels[0].length);

/** Each channel's tone, to the nearest 10 Hz, or 0 for silence. The first frames have a beep. */
function tonesOf(outputs) {
  return outputs[0].channels.map((_, index) => {
    const samples = channelOf(outputs.slice(2, 4), index);
    return peakOf(samples) === 0 ? 0 : Math.round(dominantFrequency(samples, outputs[0].sampleRate) / 10) * 10;
  });
}

test('takes AC-3 and E-AC-3 by each of their names, and nothing else', () => {
  const support = (codec, more) => new Ac3DecoderFactory().supportsFormat({ type: 'audio', codec, ...more });
  expect(['ac-3', 'ec-3', 'mp4a.a5', 'mp4a.A6'].map((codec) => support(codec))).toEqual(Array(4).fill('supported'));
  expect(['ac-4', 'mp4a.40.2'].map((codec) => support(codec))).toEqual(['unsupported', 'unsupported']);
  expect(support('ac-3', { protection: { scheme: 'cenc' } })).toBe('unsupported-drm');
});

test.for([
  ['fc.mka', [C]],
  ['fc-lfe.mka', [0, 0, C, LFE, 0, 0]],
  ['fl-fr.mka', [L, R]],
  ['fl-fr-lfe.mka', [L, R, 0, LFE, 0, 0]],
  ['fl-fr-fc.mka', [L, R, C]],
  ['fl-fr-fc-lfe.mka', [L, R, C, LFE, 0, 0]],
  ['fl-fr-bc.mka', [L, R, SL, SL]],
  ['fl-fr-lfe-bc.mka', [L, R, 0, LFE, SL, SL]],
  ['fl-fr-fc-bc.mka', [L, R, C, SL, SL]],
  ['fl-fr-fc-lfe-bc.mka', [L, R, C, LFE, SL, SL]],
  ['fl-fr-sl-sr.mka', [L, R, SL, SR]],
  ['fl-fr-fc-sl-sr.mka', [L, R, C, SL, SR]],
  ['fl-fr-fc-lfe-sl-sr.mka', [L, R, C, LFE, SL, SR]],
  ['eac3-5.1.mp4', [L, R, C, LFE, SL, SR]],
  ['ac3-44k.mka', [L, L]],
])('%s gives one output for each sample, with each tone on its speaker', async ([name, tones]) => {
  const { format, samples } = await trackOf(name);
  const outputs = await (await open(format)).decodeAll(samples);
  expect(outputs.map(({ sampleRate }) => sampleRate)).toEqual(samples.map(() => format.sampleRate));
  expect(lengthsOf(outputs)).toEqual(samples.map(() => 1536));
  expect(peaksOf(outputs)).not.toContain(0);
  expect(tonesOf(outputs)).toEqual(tones);
});

test('follows a change of format, announced or not', async () => {
  const [stereo, surround] = [await trackOf('ac3-44k.mka'), await trackOf('eac3-5.1.mp4')];
  const { decoder, decodeAll } = await open(stereo.format);
  const outputs = await decodeAll([...stereo.samples, ...surround.samples]);
  expect(tonesOf(outputs.slice(stereo.samples.length))).toEqual(SURROUND_TONES_HZ);
  expect(decoder.reconfigure({ type: 'audio', codec: 'opus' })).toBe(false);
  expect(decoder.reconfigure(stereo.format)).toBe(true);
  expect(tonesOf(await decodeAll(stereo.samples))).toEqual([L, L]);
});

test('after a reset nothing is left of earlier samples, and after a close nothing comes', async () => {
  const { format, samples } = await trackOf('ac3-44k.mka');
  const expected = await (await open(format)).decodeAll(samples.slice(5));
  const { decoder, decodeAll, outputs } = await open(format);
  for (const sample of samples) decoder.decode(sample);
  while (outputs.length === 0) await Promise.resolve();
  decoder.reset();
  outputs.length = 0;
  expect(decoder.queuedInputCount).toBe(0);
  expect(bytesOf(await decodeAll(samples.slice(5)), 0).equals(bytesOf(expected, 0))).toBe(true);

  decoder.decode(samples[0]);
  decoder.close();
  await new Promise((resolve) => setTimeout(resolve, 10));
  expect(outputs).toEqual([]);
});

test.for(['ac3-44k.mka', 'eac3-5.1.mp4'])('a damaged frame of %s is silence of its length', async (name) => {
  const { format, samples } = await trackOf(name);
  const { decodeAll } = await open(format);
  const damage = fc.record({
    index: fc.nat(2),
    at: fc.oneof(fc.nat(7), fc.nat(400)),
    mask: fc.nat(255),
    isTimed: fc.boolean(),
  });
  const property = fc.asyncProperty(damage, async ({ index, at, mask, isTimed }) => {
    const three = samples
      .slice(3, 6)
      .map((sample) => ({ ...sample, durationUs: isTimed ? sample.durationUs : undefined }));
    const { data } = three[index];
    three[index].data = mask === 0 ? data.subarray(0, at + 1) : data.map((byte, i) => (i === at ? byte ^ mask : byte));
    const outputs = await decodeAll(three);
    expect(lengthsOf(outputs)).toEqual([1536, 1536, 1536]);
    expect(outputs.map(({ channels }) => channels.length)).toEqual(three.map(() => format.channelCount));
    expect(peaksOf(outputs).map((peak) => peak === 0)).toEqual(three.map((_, i) => i === index));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

/** A copy of an E-AC-3 frame as another substream, with its CRC put right. */
function asSubstream(frame, typeAndId) {
  const copy = Uint8Array.from(frame);
  copy[2] = (copy[2] & 7) | (typeAndId << 3);
  let crc = 0;
  for (const byte of copy.subarray(2, -2)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0)) & 0xffff;
  }
  copy.set([crc >> 8, crc & 0xff], copy.length - 2);
  return copy;
}

test('a sample may hold several frames, other substreams and padding', async () => {
  const { format, samples } = await trackOf('eac3-5.1.mp4');
  const [first, second] = [samples[4].data, samples[5].data];
  const data = Buffer.concat([
    first,
    asSubstream(first, 0b01000),
    asSubstream(first, 0b00001),
    second,
    Buffer.alloc(9),
  ]);
  const { decodeAll } = await open(format);
  const packed = await decodeAll([{ ...samples[4], data, durationUs: 64_000 }]);
  expect(lengthsOf(packed)).toEqual([3072]);
  expect(channelOf(packed, 2)).toEqual(channelOf(await decodeAll(samples.slice(4, 6)), 2));
});

test('other tasks run while a backlog is decoded', async () => {
  const { format, samples } = await trackOf('eac3-5.1.mp4');
  const { decodeAll, outputs } = await open(format);
  const countAtNextTask = new Promise((resolve) => setImmediate(() => resolve(outputs.length)));
  expect(await decodeAll(samples)).toHaveLength(samples.length);
  expect(await countAtNextTask).toBeLessThanOrEqual(4);
});
