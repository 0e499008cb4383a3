import { extractAll } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { box, file, FTYP, fullBox, MEDIA_START, moov, table, trak, u16, u32, u8, zeros } from './build-mp4';

describe('uncompressed sound', () => {
  const fields = (version, bits) => [zeros(8), u16(version), zeros(6), u16(2, bits, 0, 0, 48_000, 0)];
  const v0 = (type, bits, ...boxes) => box(type, fields(0, bits), boxes);
  const v1 = (type, bytes, isLittle) =>
    box(type, fields(1, 16), u32(1, bytes, 2 * bytes, 2), box('wave', box('enda', u16(isLittle))));
  const lpcm = (bits, flags) =>
    box('lpcm', fields(2, 16), u32(72, 0x40e77000, 0, 2, 0x7f000000, bits, flags, bits / 4, 1));
  const pcmC = (isLittle, bits) => fullBox('pcmC', 0, 0, u8(isLittle, bits));

  test.each([
    ['pcm-u8', 2, v0('raw ', 8)],
    ['pcm-s8', 2, v0('twos', 8)],
    ['pcm-s16be', 4, v0('twos', 16)],
    ['pcm-s16', 4, v0('sowt', 16)],
    ['pcm-s24', 6, v1('in24', 3, 1)],
    ['pcm-s32be', 8, v1('in32', 4, 0)],
    ['pcm-f32', 8, v1('fl32', 4, 1)],
    ['pcm-f64be', 16, v1('fl64', 8, 0)],
    ['pcm-f32be', 8, lpcm(32, 3)],
    ['pcm-s24', 6, lpcm(24, 4)],
    ['pcm-s24be', 6, v0('ipcm', 16, pcmC(0, 24))],
    ['pcm-f64', 16, v0('fpcm', 16, pcmC(1, 64), fullBox('srat', 0, 0, u32(96_000))), 96_000],
    ['ulaw', 2, v0('ulaw', 16)],
    ['alaw', 2, v0('alaw', 16)],
  ])('%s, %i bytes a frame', async (codec, frameBytes, entry, sampleRate = 48_000) => {
    const tables = [
      table('stts', [[9, 1]]),
      table('stsc', [[1, 9, 1]]),
      fullBox('stsz', 0, 0, u32(1, 9)),
      table('stco', [MEDIA_START]),
    ];
    const bytes = file(FTYP, box('mdat', zeros(200)), moov(trak({ type: 'audio', entries: [entry], tables })));
    const [{ format, samples }] = (await extractAll(bytes)).tracks;
    expect(format).toMatchObject({ codec, sampleRate, channelCount: 2 });
    expect(samples.map(({ data }) => data.length)).toEqual([9 * frameBytes]);
  });
});
