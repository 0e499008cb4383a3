import { describe, expect, test } from 'vitest';
import { buildFlacDescription, flacPacketFrames, parseFlacStreamInfo } from '../../src/codecs/flac';
import { buildOpusHead, opusPacketFrames, parseOpusHead } from '../../src/codecs/opus';
import { buildVorbisDescription, parseVorbisIdentification, splitVorbisDescription } from '../../src/codecs/vorbis';
import { VorbisPacketCounter } from '../../src/codecs/vorbis-packet-counter';

const hex = (text) => new Uint8Array(Buffer.from(text.replaceAll(' ', ''), 'hex'));

describe('Opus', () => {
  test('an OpusHead with a mapping table is read and written', () => {
    const bytes = hex('4f70757348656164 01 03 3801 44ac0000 00ff 01 0201000201');
    const head = {
      channelCount: 3,
      preSkipFrames: 312,
      inputSampleRate: 44_100,
      outputGain: -256,
      mappingFamily: 1,
      mappingTable: hex('0201000201'),
    };
    expect(parseOpusHead(bytes)).toEqual(head);
    expect(buildOpusHead(head)).toEqual(bytes);
    expect(() => parseOpusHead(bytes.subarray(0, 18))).toThrow('container-malformed');
  });

  test.each([
    ['18', 2880],
    ['60', 480],
    ['80', 120],
    ['fd', 1920],
    ['fb83', 2880],
    ['fb07', undefined],
    ['fb', undefined],
    ['', undefined],
  ])('packet %j has %s frames', (packet, frames) => expect(opusPacketFrames(hex(packet))).toBe(frames));
});

describe('FLAC', () => {
  const body = `1000 1000 000000 000000 0ac442f1 00000002 ${'00'.repeat(16)}`;

  test('STREAMINFO is read with or without the marker, and is all that the description keeps', () => {
    for (const metadata of [hex(`00000022 ${body} 81000001 00`), hex(`664c6143 80000022 ${body}`)]) {
      expect(parseFlacStreamInfo(metadata)).toEqual({
        minBlockFrames: 4096,
        maxBlockFrames: 4096,
        sampleRate: 44_100,
        channelCount: 2,
        bitsPerSample: 16,
        totalFrames: 2 ** 32 + 2,
      });
      expect(buildFlacDescription(metadata)).toEqual(hex(`664c6143 80000022 ${body}`));
    }
    expect(() => parseFlacStreamInfo(hex(`04000022 ${body}`))).toThrow('container-malformed');
  });

  test.each([
    ['fff8 1908 00 00', 192],
    ['fff8 5908 00 00', 4608],
    ['fff8 c908 00 00', 4096],
    ['fff8 6908 00 09 00', 10],
    ['fff9 7908 c280 0eff 00', 3840],
    ['fff8 7908 c280 0e', undefined],
    ['0000 c908 00 00', undefined],
  ])('frame %s has %s frames', (packet, frames) => expect(flacPacketFrames(hex(packet))).toBe(frames));
});

describe('Vorbis', () => {
  const identification = hex('01766f72626973 00000000 02 80bb0000 00000000 00f40100 00000000 b8 01');
  // From the last byte of the mappings on: a count of two, a short mode, a long mode and the framing bit.
  const setup = hex('05766f72626973 ffffffffff 01 0000000080 00000000 01 01');
  const headers = { identification, comment: new Uint8Array(510).fill(3), setup };

  test('the description is Xiph-laced', () => {
    const description = buildVorbisDescription(headers);
    expect([...description.subarray(0, 6)]).toEqual([2, 30, 255, 255, 0, 1]);
    expect(splitVorbisDescription(description)).toEqual(headers);
    expect(() => splitVorbisDescription(description.subarray(0, 100))).toThrow('container-malformed');
  });

  test('the identification header is read', () => {
    expect(parseVorbisIdentification(identification)).toEqual({
      channelCount: 2,
      sampleRate: 48_000,
      bitrate: 128_000,
      shortBlockFrames: 256,
      longBlockFrames: 2048,
    });
    expect(() => parseVorbisIdentification(setup)).toThrow('container-malformed');
  });

  test("a packet's length depends on its block and the one before", () => {
    const counter = new VorbisPacketCounter(headers);
    expect([0, 0, 2, 2, 1, 0].map((first) => counter.next(Uint8Array.of(first)))).toEqual([
      128,
      128,
      576,
      1024,
      undefined,
      576,
    ]);
    expect(counter.nearestStart(2470)).toBe(2432);
    counter.next(Uint8Array.of(2));
    expect(counter.nearestStart(2970)).toBe(3008);
  });
});
