// The expected values follow from the recipes: 30 frames a second, a keyframe every 30, and sound of a known length.

import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';

const extract = (name) => extractAll(readFixture(name));
const frameUs = (number) => Math.round((number * 1_000_000) / 30);
const frames = (start, end) => Array.from({ length: end - start }, (_, i) => frameUs(start + i));
const sortedTimes = ({ samples }) => samples.map(({ timeUs }) => timeUs).sort((a, b) => a - b);
const keyframeTimes = ({ samples }) => samples.filter(({ isKeyframe }) => isKeyframe).map(({ timeUs }) => timeUs);
const ascii = (bytes) => Buffer.from(bytes).toString('latin1');

/** How many frames are left after dropping those before zero and the trimmed ones. */
function playedFrames({ format, samples }, framesPerPacket) {
  const primingFrames = Math.round((-samples[0].timeUs * format.sampleRate) / 1_000_000);
  return samples.reduce((sum, { trimEndFrames = 0 }) => sum + framesPerPacket - trimEndFrames, -primingFrames);
}

describe.each([
  'h264-aac.mp4',
  'short-audio.mp4',
  'short-video.mp4',
  'mp4/moov-last.mp4',
  'mp4/edit-after-keyframe.mp4',
  'mp4/open-gop.mp4',
  'mp4/opus.mp4',
  'mp4/pcm.mov',
  'mp4/fragmented.mp4',
  'mp4/fragmented-indexed.mp4',
  'mp4/fragmented-partly.mp4',
  'mp4/fragmented-by-track.mp4',
  'mp4/fragmented-opus.mp4',
])('%s', (name) => {
  for (const contract of extractorContract(readFixture(name), { mutationCount: 40 })) test(contract.name, contract.run);
});

describe('times', () => {
  test.each(['moov-last', 'fragmented', 'fragmented-indexed', 'fragmented-by-track'])(
    '%s has every frame',
    async (name) => {
      const { tracks, seekMap, warnings } = await extract(`mp4/${name}.mp4`);
      const [video, audio] = tracks;
      expect(sortedTimes(video)).toEqual(frames(0, 90));
      expect(keyframeTimes(video)).toEqual([0, 1_000_000, 2_000_000]);
      expect(video.format.frameRate).toBe(30);
      expect(sortedTimes(audio)).toEqual(audio.samples.map((_, i) => Math.round(((i - 1) * 1024e6) / 48_000)));
      expect([seekMap.durationUs, warnings, video.isEnded, audio.isEnded]).toEqual([3_000_000, [], true, true]);
    },
  );

  test.each(['fragmented', 'fragmented-partly', 'fragmented-by-track'])(
    '%s has the sound of the plain file',
    async (name) => {
      const soundOf = ({ tracks }) => tracks[1].samples.map(({ data }) => Buffer.from(data).toString('hex'));
      expect(soundOf(await extract(`mp4/${name}.mp4`))).toEqual(soundOf(await extract('mp4/moov-last.mp4')));
    },
  );

  test.each(['moov-last', 'fragmented-partly', 'fragmented-by-track'])(
    'NAL units fill each picture of %s',
    async (name) => {
      const { samples } = (await extract(`mp4/${name}.mp4`)).tracks[0];
      const spare = samples.map(({ data }) => {
        let offset = 0;
        while (offset < data.length) offset += 4 + Buffer.from(data).readUInt32BE(offset);
        return data.length - offset;
      });
      expect(spare).toEqual(Array(90).fill(0));
    },
  );

  test('composition offsets may be negative', async () => {
    expect(sortedTimes((await extract('mp4/signed-offsets.mp4')).tracks[0])).toEqual(frames(0, 60));
  });

  test('an edit gives pre-roll before zero, and ends the period', async () => {
    const { tracks, seekMap } = await extract('mp4/edit-after-keyframe.mp4');
    expect(seekMap.durationUs).toBe(1_050_000);
    // Frame 45 is past the end, but frame 43 is predicted from it.
    expect(sortedTimes(tracks[0])).toEqual([...frames(-12, 32), frameUs(33)]);
    expect(playedFrames(tracks[1], 1024)).toBe(50_400);
    expect(seekMap.getSeekPoints(100_000)).toMatchObject({ before: { timeUs: 0 }, after: { timeUs: 600_000 } });
  });

  test.each([
    ['mp4/aac.mp4', 1024, 24_480],
    ['mp4/opus.mp4', 960, 24_480],
    ['aac.m4a', 1024, 4 * 44_100],
    ['h264-mp3.mp4', 1152, 2 * 48_000],
  ])('%s is trimmed to the frame', async (name, framesPerPacket, frameCount) => {
    expect(playedFrames((await extract(name)).tracks.at(-1), framesPerPacket)).toBe(frameCount);
  });

  test.each(['opus', 'fragmented-opus'])('%s counts pre-skip once, edit list or not', async (name) => {
    const { format, samples } = (await extract(`mp4/${name}.mp4`)).tracks[0];
    expect(ascii(format.description.subarray(0, 8))).toBe('OpusHead');
    expect(Buffer.from(format.description).readUInt16LE(10)).toBe(312);
    expect(samples[0].timeUs).toBe(-6500);
  });

  test('a target among leading pictures resolves to the keyframe before', async () => {
    const { tracks, seekMap } = await extract('mp4/open-gop.mp4');
    const { samples } = tracks[0];
    const leading = samples[samples.findIndex(({ timeUs }) => timeUs === 1_000_000) + 1];
    expect(leading.timeUs).toBeLessThan(1_000_000);
    expect(seekMap.getSeekPoints(leading.timeUs)).toMatchObject({
      before: { timeUs: 0 },
      after: { timeUs: 1_000_000 },
    });
    expect(seekMap.getSeekPoints(1_000_000).before.timeUs).toBe(1_000_000);
  });
});

describe('formats', () => {
  const ODD_PICTURE = {
    width: 322,
    height: 182,
    pixelAspectRatio: 1.25,
    color: { primaries: 9, transfer: 16, matrix: 9, isFullRange: true },
  };

  test.each([
    ['h264', 'avc1.64000d'],
    ['hevc', 'hvc1.1.6.L60.90'],
    ['av1', 'av01.0.00M.08'],
    ['vp9', 'vp09.00.11.08'],
  ])('%s', async (name, codec) => {
    expect((await extract(`mp4/odd-${name}.mp4`)).tracks[0].format).toMatchObject({ codec, ...ODD_PICTURE });
  });

  test.each([
    ['h264', 'avc1', 1.25],
    ['hevc', 'hvc1', 1.25],
    ['av1', 'av01', undefined],
  ])('%s describes its picture where the container does not', async (name, entry, pixelAspectRatio) => {
    const bytes = Buffer.from(readFixture(`mp4/odd-${name}.mp4`));
    for (const type of ['pasp', 'colr']) bytes.write('free', bytes.lastIndexOf(type));
    bytes.writeUInt32BE(0, bytes.lastIndexOf(entry) + 28);
    const { format } = (await extractAll(bytes)).tracks[0];
    expect(format).toEqual({ ...format, ...ODD_PICTURE, pixelAspectRatio });
  });

  test.each([
    ['aac-5.1.m4a', 'mp4a.40.2', 48_000, 6],
    ['h264-mp3.mp4', 'mp3', 48_000, 2],
    ['mp4/quicktime.mov', 'mp4a.40.2', 48_000, 2],
    ['mp4/opus.mp4', 'opus', 48_000, 2],
    ['mp4/vorbis.mp4', 'vorbis', 48_000, 2],
    ['mp4/flac.mp4', 'flac', 22_050, 1],
    ['mp4/pcm.mov', 'pcm-s16', 22_050, 1],
    ['mp4/pcm-96k.mov', 'pcm-s24be', 96_000, 1],
    ['mp4/mpeg4-ac3.mp4', 'ac-3', 48_000, 1],
  ])('%s has %s', async (name, codec, sampleRate, channelCount) => {
    expect((await extract(name)).tracks.at(-1).format).toMatchObject({ codec, sampleRate, channelCount });
  });

  test('PCM frames are joined into packets', async () => {
    const { samples } = (await extract('mp4/pcm-96k.mov')).tracks[0];
    expect(samples.map(({ data }) => data.length / 3)).toEqual([4096, 4800 - 4096]);
  });

  test('a codec that WebCodecs lacks is still named', async () => {
    expect((await extract('mp4/mpeg4-ac3.mp4')).tracks[0].format.codec).toBe('mp4v.20');
  });

  test('an encrypted track has its original codec', async () => {
    const protection = { scheme: 'cenc', defaultKeyId: new Uint8Array(16).fill(0x22) };
    expect((await extract('mp4/encrypted.mp4')).tracks.map(({ format }) => format)).toMatchObject([
      { codec: 'avc1.64000d', protection },
      { codec: 'mp4a.40.2', protection },
    ]);
  });

  test('languages, the default flag, the bitrate and tags', async () => {
    const [, english, french] = (await extract('two-languages.mp4')).tracks;
    expect(english.format).toMatchObject({ id: '2', language: 'eng', isDefault: true });
    expect(french.format).toMatchObject({ id: '3', language: 'fra', isDefault: false });
    expect((await extract('h264-mp3.mp4')).tracks[1].format.bitrate / 64_000).toBeCloseTo(1, 1);
    expect((await extract('mp4/quicktime.mov')).tracks[1].format.language).toBe('fra');
    expect((await extract('mp4/moov-last.mp4')).metadata).toEqual({ title: 'Tïtle', artist: 'Artist' });
  });

  test('samples are views of the input, and descriptions are not', async () => {
    const bytes = readFixture('h264-aac.mp4');
    for (const { format, samples } of (await extractAll(bytes)).tracks) {
      expect(samples.every(({ data }) => data.buffer === bytes.buffer)).toBe(true);
      expect(format.description.buffer.byteLength).toBe(format.description.length);
    }
  });
});

describe.each([false, true])('a truncated file (length unknown: %s)', (isLengthUnknown) => {
  test.each(['h264-aac.mp4', 'mp4/fragmented.mp4'])('%s gives what is there, and one warning', async (name) => {
    const bytes = readFixture(name);
    const cut = bytes.subarray(0, bytes.length >> 1);
    const { tracks, warnings, seekMap } = await extractAll(cut, { isLengthUnknown, chunkSizes: [1000] });
    const whole = await extractAll(bytes);
    whole.tracks.forEach(({ samples }, i) => {
      expect(tracks[i].samples).toEqual(samples.filter(({ data }) => data.byteOffset + data.length <= cut.length));
    });
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('cut short')]);
    expect(seekMap.durationUs).toBeLessThan(0.7 * whole.seekMap.durationUs);
    expect(seekMap.getSeekPoints(10_000_000).before.position).toBeLessThan(cut.length);
  });

  test.each([
    ['h264-aac.mp4', 500],
    ['mp4/moov-last.mp4', 5000],
  ])('%s without its whole moov is an error', async (name, length) => {
    await expect(extractAll(readFixture(name).subarray(0, length), { isLengthUnknown })).rejects.toThrow(
      /^container-malformed: .*no complete moov/,
    );
  });
});
