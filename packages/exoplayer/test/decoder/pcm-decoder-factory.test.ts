import { expect, test } from 'vitest';
import { PcmDecoderFactory } from '../../src/decoder/pcm-decoder-factory';

const formatOf = (codec, channelCount = 2) => ({ type: 'audio', codec, sampleRate: 8000, channelCount });
const sampleOf = (hex) => ({ timeUs: 0, isKeyframe: true, data: Buffer.from(hex.replaceAll(' ', ''), 'hex') });

function open(codec) {
  const events = [];
  const decoder = new PcmDecoderFactory().createDecoder(formatOf(codec), {
    onOutput: ({ channels }) => events.push(channels.map((channel) => [...channel])),
    onInputConsumed() {},
    onDrained: () => events.push('drained'),
  });
  return { decoder, events };
}

test.each([
  ['pcm-u8', 'c0 00'],
  ['pcm-s8', '40 80'],
  ['pcm-s16', '0040 0080 ff'],
  ['pcm-s16be', '4000 8000'],
  ['pcm-s24', '000040 000080'],
  ['pcm-s24be', '400000 800000'],
  ['pcm-s32', '00000040 00000080'],
  ['pcm-f32', '0000003f 000080bf'],
  ['pcm-f64be', '3fe0000000000000 bff0000000000000'],
])('decodes the whole frames of %s', async (codec, hex) => {
  const { decoder, events } = open(codec);
  decoder.decode(sampleOf(hex));
  decoder.drain();
  expect(events).toEqual([]);
  await Promise.resolve();
  expect(events).toEqual([[[0.5], [-1]], 'drained']);
});

test.each([
  ['ulaw', '00 80 35 ff', [-32_124, -3260], [32_124, 0]],
  ['alaw', '2a aa 35 d5', [-32_256, -8448], [32_256, 8]],
])('expands %s as ffmpeg does', async (codec, hex, ...channels) => {
  const { decoder, events } = open(codec);
  decoder.decode(sampleOf(hex));
  await Promise.resolve();
  expect(events).toEqual([channels.map((values) => values.map((value) => value / 0x8000))]);
});

test('a reset drops what was queued, and values that are not finite become silence', async () => {
  const { decoder, events } = open('pcm-f32');
  decoder.decode(sampleOf('0000003f 0000003f'));
  decoder.reset();
  decoder.decode(sampleOf('0000c07f 0000807f'));
  await Promise.resolve();
  expect(events).toEqual([[[0], [0]]]);
});

test.each([formatOf('opus'), formatOf('pcm-s12'), formatOf('pcm-s16', 0), formatOf('pcm-s16', 1e6)])(
  'refuses $codec with $channelCount channels',
  (format) => expect(new PcmDecoderFactory().supportsFormat(format)).toBe('unsupported'),
);
