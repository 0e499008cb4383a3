import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { bytes, join, messagesOf, numberOf, opened, times, uint } from '../adts/build-stream';
import { aacConfig, avcConfig, flv, media, onMetaData, picture, sound, tag } from './build-flv';

const msOf = ({ samples }) => samples.map(({ timeUs }) => timeUs / 1000);
const configs = [avcConfig(), aacConfig()];
const changing = flv(
  5,
  configs,
  media(0, 1000),
  configs,
  media(1000, 2000),
  [avcConfig(0x28, 2000), aacConfig(2000, [0x12, 0x08])],
  media(2000, 4000),
);

describe.each([
  ['indexed.flv', readFixture('raw/indexed.flv')],
  ['streamed.flv', readFixture('raw/streamed.flv')],
  ['new sequence headers', changing],
])('%s', (_, file) => {
  for (const { name, run } of extractorContract(file, { mutationCount: 20 })) test(name, run);
});

test('gives what ffprobe does, timed from the first sample', async () => {
  const { tracks, metadata, seekMap, warnings } = await extractAll(readFixture('raw/indexed.flv'));
  const [video, audio] = tracks;
  expect(video.format).toMatchObject({
    codec: expect.stringMatching(/^avc1\.64/),
    width: 320,
    height: 180,
    frameRate: 5,
  });
  expect(audio.format).toMatchObject({ codec: 'mp4a.40.2', sampleRate: 48_000, channelCount: 2 });
  expect(msOf(video).slice(0, 6)).toEqual([400, 1000, 600, 800, 1200, 1400].map((ms) => ms - 379));
  expect(video.samples.flatMap(({ isKeyframe }, i) => (isKeyframe ? i : []))).toEqual([0, 5, 10]);
  expect([video.samples.length, audio.samples.length, msOf(audio)[0], warnings]).toEqual([15, 142, 0, []]);
  expect(seekMap.durationUs / 1e6).toBeCloseTo(3.03, 2);
  expect(metadata).toEqual({ title: 'Tône', artist: 'Exoweb', albumTitle: 'Fixtures' });
});

test('a recording that starts late and states no duration has one from the start', async () => {
  const { extraction, seekMap } = await opened(readFixture('raw/streamed.flv'), { chunkSizes: [1000] });
  const [video, audio] = extraction.read().tracks;
  expect(seekMap.durationUs / 1e6).toBeCloseTo(1.224, 2);
  expect(audio.format).toMatchObject({ codec: 'mp3', sampleRate: 48_000 });
  expect([video.samples.length, audio.samples.length, ...msOf(video).slice(0, 3)]).toEqual([36, 51, 23, 123, 56]);
});

test('a live stream gives its first samples at once', async () => {
  const { seekMap, tracks } = await opened(changing, { isLengthUnknown: true, chunkSizes: [1] });
  expect(seekMap).toMatchObject({ durationUs: undefined, isSeekable: false });
  expect(tracks.map(msOf)).toEqual([[0], [0]]);
});

test('only a sequence header that differs changes the format', async () => {
  expect((await extractAll(changing)).tracks.map(({ formatChanges }) => formatChanges)).toMatchObject([
    [{ sampleIndex: 20, format: { codec: 'avc1.420028' } }],
    [{ sampleIndex: 20, format: { sampleRate: 44_100, channelCount: 1 } }],
  ]);
});

test('time runs on through the wrap of 32 bits, and an offset may be negative', async () => {
  const file = flv(
    1,
    avcConfig(),
    media(2 ** 32 - 200, 2 ** 32 + 200, { has: 'video' }),
    picture(200, false, { offsetMs: -50 }),
  );
  expect(msOf((await extractAll(file)).tracks[0])).toEqual([0, 100, 200, 300, 350]);
});

test.each([
  ['denies both', flv(0, configs, media(0, 3000)), ['video', 'audio']],
  ['promises missing sound', flv(5, avcConfig(), media(0, 3000, { has: 'video' })), ['video']],
  ['promises missing pictures', flv(5, aacConfig(), media(0, 3000, { has: 'audio' })), ['audio']],
  [
    'hides late sound',
    flv(1, avcConfig(), media(0, 3000, { has: 'video' }), aacConfig(3000), sound(3000)),
    ['video', 'audio'],
  ],
])('the tracks are those of the tags when the header %s', async (_, file, types) => {
  expect((await extractAll(file)).tracks.map(({ format }) => format.type)).toEqual(types);
});

describe('codecs', () => {
  const frame = bytes(0xf8, 2, 3);
  const enhanced = (type, flags, fourCc, ...body) => tag(type, 0, join(bytes(flags), fourCc, body));
  const opusHead = join('OpusHead', bytes(1, 2, 0x38, 1), uint(0, 7));
  const hvcC = bytes(1, 1, 0x60, 0, 0, 0, 0x90, 0, 0, 0, 0, 0, 93, ...uint(0, 10));

  test.each([
    ['hvc1.1.6.L93.90', 0x91, 'hvc1', hvcC, [uint(0, 3), frame]],
    ['hvc1.1.6.L93.90', 0x93, 'hvc1', hvcC, [frame]],
    ['av01.0.04M.08', 0x91, 'av01', bytes(0x81, 4, 0x0c, 0), [frame]],
    ['vp09.00.31.08', 0x91, 'vp09', bytes(1, 0, 0, 0, 0, 31, 0x82, 1, 1, 1, 0, 0), [frame]],
    ['vp09.00.31.08', 0x91, 'vp09', bytes(0, 31, 0x82, 1, 1, 1, 0, 0), [frame]],
  ])('Enhanced FLV gives %s (%#)', async (codec, flags, fourCc, config, body) => {
    const { tracks } = await extractAll(flv(1, enhanced(9, 0x90, fourCc, config), enhanced(9, flags, fourCc, ...body)));
    expect(tracks).toMatchObject([{ format: { codec }, samples: [{ timeUs: 0, isKeyframe: true, data: frame }] }]);
  });

  test('Opus starts with its pre-skip, and is found behind a modifier and among other tracks', async () => {
    const tracksTag = tag(
      8,
      20,
      join(
        bytes(0x97, 2, 0, 0, 0, 5, 0x11),
        'Opus',
        [1, 0].map((id) => bytes(id, 0, 0, 2, 0xf8, id)),
      ),
    );
    const { tracks } = await extractAll(
      flv(4, enhanced(8, 0x90, 'Opus', opusHead), enhanced(8, 0x91, 'Opus', frame), tracksTag),
    );
    expect(tracks[0].format).toMatchObject({ codec: 'opus', channelCount: 2, description: opusHead });
    expect(tracks[0].samples).toMatchObject([
      { timeUs: -6500, durationUs: 20_000, data: frame },
      { timeUs: 13_500, data: bytes(0xf8, 0) },
    ]);
  });

  test.each([
    [8, 0x3f, { codec: 'pcm-s16', sampleRate: 44_100, channelCount: 2 }],
    [8, 0x04, { codec: 'pcm-u8', sampleRate: 11_025, channelCount: 1 }],
    [8, 0x82, { codec: 'ulaw', sampleRate: 8000, channelCount: 1 }],
    [8, 0x6a, { codec: 'nellymoser' }],
    [9, 0x14, { codec: 'vp6' }],
  ])('a tag of type %i with flags %i is %o', async (type, flags, format) => {
    const { tracks } = await extractAll(flv(5, tag(type, 0, bytes(flags, 1, 2, 3, 4))));
    expect(tracks).toMatchObject([{ format, samples: [{ data: bytes(1, 2, 3, 4) }] }]);
  });

  test('MP3 frames that share a tag are samples of their own', async () => {
    const mp3 = join(bytes(0xff, 0xfb, 0x14, 0), new Uint8Array(92));
    expect(msOf((await extractAll(flv(4, tag(8, 0, join(bytes(0x2f), mp3, mp3, mp3))))).tracks[0])).toEqual([
      0, 24, 48,
    ]);
  });
});

describe('damage', () => {
  test('junk, a wrong size and a cut cost only the tags that they touch; a wrong footer costs none', async () => {
    const tags = media(0, 1000, { has: 'audio' });
    tags[2] = join(tags[2], 'junk between tags');
    tags[4].fill(0, -4);
    tags[6][2] = 0x7f;
    const result = await extractAll(flv(4, aacConfig(), tags).subarray(0, -6), { chunkSizes: [7] });
    expect(result.tracks[0].samples.map(numberOf)).toEqual([0, 100, 200, 300, 400, 500, 700, 800]);
    expect(messagesOf(result)).toEqual(
      ['skipped 17', 'skipped 25', 'cut short'].map((text) => expect.stringContaining(text)),
    );
  });

  test('one wild timestamp does not stretch the duration, and frames past a stated one do', async () => {
    const file = flv(
      1,
      onMetaData({ duration: 1, framerate: 10 }),
      avcConfig(),
      media(0, 3000, { has: 'video' }),
      picture(9e6, false),
    );
    const { extraction, seekMap } = await opened(file, { chunkSizes: [50] });
    expect(seekMap.durationUs).toBe(1e6);
    expect(extraction.read(({ tracks }) => tracks[0].samples.length > 15).seekMap.durationUs).toBeGreaterThan(2e6);
    expect(extraction.read().seekMap.durationUs).toBe(3e6);
  });

  test.each([
    ['deep nesting', join(times(20_000, () => bytes(10, 0, 0, 0, 1)))],
    ['a huge array', bytes(10, 255, 255, 255, 255, 5)],
    ['a huge string', bytes(12, 255, 255, 255, 255)],
  ])('script data is used up to %s', async (_, value) => {
    const file = flv(5, onMetaData({ title: 'Kept', value, artist: 'Lost' }), configs, media(0, 200));
    expect((await extractAll(file)).metadata).toEqual({ title: 'Kept' });
  });

  test.each([
    [flv(5, configs), 'container-malformed'],
    [flv(5, media(0, 200)), 'container-malformed'],
    [flv(5, tag(0x29, 0, bytes(1))), 'container-unsupported'],
  ])('a file with nothing to play is an error (%#)', async (file, code) => {
    await expect(extractAll(file)).rejects.toMatchObject({ code });
  });
});
