import { matroskaFormat } from '@exoweb/extractor/matroska';
import { readFixture } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import { MatroskaId as Id } from '@exoweb/webm-parser';
import { describe, expect, test } from 'vitest';
import {
  audio,
  audioTrack,
  block,
  cluster,
  concat,
  element,
  file,
  float,
  HEADER,
  info,
  int,
  KEY,
  messages,
  OPUS_PACKET,
  opusTrack,
  text,
  track,
  tracks,
  videoTrack,
} from './build-matroska';

const formatsOf = async (bytes) => (await extractAll(bytes)).tracks.map(({ format }) => format);
const formatOf = async (entry) => (await formatsOf(file(info(), tracks(entry))))[0];
const picture = (...fields) =>
  formatOf(videoTrack('V_VP8', element(Id.Video, int(Id.PixelWidth, 720), int(Id.PixelHeight, 480), ...fields)));
const encoding = (...fields) => element(Id.ContentEncodings, element(Id.ContentEncoding, ...fields));

test('the sniffer needs four bytes to accept, and one to refuse', () => {
  expect(matroskaFormat.sniff(HEADER.subarray(0, 3))).toBeUndefined();
  expect(matroskaFormat.sniff(HEADER.subarray(0, 4))).toBe(true);
  expect(matroskaFormat.sniff(Uint8Array.of(0x3c))).toBe(false);
});

test('EBML of another type is unsupported', async () => {
  await expect(extractAll(concat(element(Id.EBML, text(Id.DocType, 'ledger'))))).rejects.toThrow(
    /container-unsupported.*ledger/,
  );
});

describe('codecs', () => {
  test.each([
    ['vp9-opus.webm', ['vp09.00.11.08', 'opus']],
    ['vp8-vorbis.webm', ['vp8', 'vorbis']],
    ['h264-flac.mkv', ['avc1.64000d', 'flac']],
    ['matroska/h264-aac.mkv', ['avc1.64000c', 'mp4a.40.2']],
    ['matroska/hevc-mp3.mkv', ['hvc1.1.6.L60.90', 'mp3']],
    ['matroska/av1-ac3.mkv', ['av01.0.00M.08', 'ac-3']],
    ['matroska/vp9-10-bit.webm', ['vp09.02.11.10']],
  ])('%s has %j', async (name, codecs) => {
    expect((await formatsOf(readFixture(name))).map(({ codec }) => codec)).toEqual(codecs);
  });

  test('H.264 with start codes takes its profile from the first keyframe, and has no description', async () => {
    const [video] = await formatsOf(readFixture('matroska/recorded-h264-opus.mkv'));
    expect(video).toMatchObject({ codec: 'avc1.42c00c', width: 160, height: 90 });
    expect(video.description).toBeUndefined();
  });

  test('HEVC with start codes takes its profile from the first keyframe', async () => {
    const [{ description, codec }] = await formatsOf(readFixture('matroska/hevc-mp3.mkv'));
    const sps = description.subarray(Buffer.from(description).indexOf(Buffer.of(0x42, 0x01, 0x01)));
    const bytes = file(
      info(),
      tracks(videoTrack('V_MPEGH/ISO/HEVC')),
      cluster(0, block(1, 0, KEY, concat([0, 0, 1], sps))),
    );
    expect((await formatsOf(bytes))[0]).toMatchObject({
      codec: codec.replace('hvc1', 'hev1'),
      width: 320,
      height: 180,
    });
  });

  test('VP9 takes its profile from CodecPrivate where there is one', async () => {
    const features = element(Id.CodecPrivate, [1, 1, 2, 2, 1, 41, 3, 1, 12]);
    expect((await formatOf(videoTrack('V_VP9', features))).codec).toBe('vp09.02.41.12');
  });

  test('VP9 that starts late gets its real profile before its first sample', async () => {
    const keyframe = (await extractAll(readFixture('matroska/vp9-10-bit.webm'))).tracks[0].samples[0].data;
    const blocks = [block(2, 0, KEY, OPUS_PACKET), block(2, 900, KEY, OPUS_PACKET), block(1, 1000, KEY, keyframe)];
    const [video] = await formatsOf(file(info(), tracks(videoTrack('V_VP9'), opusTrack()), cluster(0, ...blocks)));
    expect(video.codec).toBe('vp09.02.11.10');
  });

  test.each([
    ['A_AAC/MPEG4/LC', 44_100, { codec: 'mp4a.40.2', sampleRate: 44_100, description: Uint8Array.of(0x12, 0x10) }],
    ['A_AAC/MPEG2/MAIN', 48_000, { codec: 'mp4a.40.1', sampleRate: 48_000 }],
    ['A_AAC/MPEG4/LC/SBR', 24_000, { codec: 'mp4a.40.5', sampleRate: 48_000 }],
    ['A_AAC', 37_800, { codec: 'mp4a.40.2', sampleRate: 37_800 }],
  ])('%s without CodecPrivate gets a configuration', async (codecId, sampleRate, expected) => {
    expect(await formatOf(audioTrack(codecId, audio(sampleRate, 2)))).toMatchObject({ ...expected, channelCount: 2 });
  });

  test.each([
    ['A_EAC3', 16, 'ec-3'],
    ['A_DTS', 16, 'dtsc'],
    ['A_PCM/INT/LIT', 8, 'pcm-u8'],
    ['A_PCM/INT/LIT', 16, 'pcm-s16'],
    ['A_PCM/INT/BIG', 24, 'pcm-s24be'],
    ['A_PCM/FLOAT/IEEE', 32, 'pcm-f32'],
    ['A_WAVPACK4', 16, 'A_WAVPACK4'],
  ])('%s of %i bits is named %s', async (codecId, bits, codec) => {
    expect((await formatOf(audioTrack(codecId, audio(48_000, 2, int(Id.BitDepth, bits))))).codec).toBe(codec);
  });

  test('a track with damaged setup data is left out with a warning, or is the error if it is the only one', async () => {
    const broken = audioTrack('A_OPUS', element(Id.CodecPrivate, [1, 2, 3]));
    const media = await extractAll(
      file(info(), tracks(videoTrack('V_VP8'), broken), cluster(0, block(2, 0), block(1, 0))),
    );
    expect(media.tracks.map(({ samples }) => samples.length)).toEqual([1]);
    expect(messages(media)).toEqual([expect.stringMatching(/track 2.*OpusHead/)]);
    await expect(formatOf(broken)).rejects.toMatchObject({ code: 'container-malformed' });
  });

  test('the blocks of a track of buttons are passed over', async () => {
    const list = tracks(track(3, 18, 'B_VOBBTN'), videoTrack('V_VP8'));
    const media = await extractAll(file(info(), list, cluster(0, block(3, 0), block(1, 0), block(3, 5), block(1, 40))));
    expect(media.tracks.map(({ samples }) => samples.length)).toEqual([2]);
    expect(media.warnings).toEqual([]);
  });
});

describe('labels and pictures', () => {
  test("ffmpeg's title, language, name, shape and colour come through", async () => {
    const {
      tracks: [video, sound],
      metadata,
    } = await extractAll(readFixture('matroska/h264-aac.mkv'));
    expect(metadata).toEqual({ title: 'Überblick' });
    expect(video.format).toMatchObject({
      pixelAspectRatio: 1.5,
      frameRate: 24_000 / 1001,
      color: { primaries: 1, transfer: 1, matrix: 1, isFullRange: false },
    });
    expect(video.format.language).toBeUndefined();
    expect(sound.format).toMatchObject({
      language: 'fra',
      label: 'Commentaire',
      roles: ['commentary'],
      isDefault: false,
    });
  });

  test('flags and language have their defaults, and BCP 47 wins', async () => {
    expect(await formatOf(opusTrack())).toMatchObject({ language: 'eng', isDefault: true });
    const fields = [text(Id.Language, 'por'), text(Id.LanguageBCP47, 'pt-BR'), int(Id.FlagForced, 1)];
    expect(await formatOf(opusTrack(0, ...fields))).toMatchObject({ language: 'pt-BR', isForced: true });
  });

  test('the display size gives the pixel aspect ratio, after cropping', async () => {
    const wide = [int(Id.DisplayWidth, 16), int(Id.DisplayHeight, 9), int(Id.DisplayUnit, 3)];
    expect((await picture(...wide)).pixelAspectRatio).toBe(32 / 27);
    expect((await picture(int(Id.DisplayWidth, 1440))).pixelAspectRatio).toBe(2);
    expect((await picture(int(Id.DisplayWidth, 700), int(Id.PixelCropLeft, 20))).pixelAspectRatio).toBeUndefined();
  });

  test.each([
    [-90, 0, 90, undefined],
    [90, 0, 270, undefined],
    [180, 0, 180, undefined],
    [90, 180, 90, true],
    [45, 0, undefined, undefined],
  ])('a roll of %i with a yaw of %i is a clockwise turn of %s', async (roll, yaw, degrees, isMirrored) => {
    const format = await picture(
      element(Id.Projection, float(Id.ProjectionPoseRoll, roll), float(Id.ProjectionPoseYaw, yaw)),
    );
    expect([format.rotationDegrees, format.isMirrored]).toEqual([degrees, isMirrored]);
  });
});

describe('content encodings', () => {
  test('a stripped header is put back on every frame of a lace', async () => {
    const stripping = encoding(
      element(Id.ContentCompression, int(Id.ContentCompAlgo, 3), element(Id.ContentCompSettings, [0xfc])),
    );
    const media = await extractAll(
      file(info(), tracks(opusTrack(0, stripping)), cluster(0, block(2, 0, 0x04, [1, 7, 8]))),
    );
    expect(media.tracks[0].samples.map(({ data, timeUs }) => [timeUs, ...data])).toEqual([
      [0, 0xfc, 7],
      [20_000, 0xfc, 8],
    ]);
  });

  test('a track that is compressed with LZO is named as unsupported', async () => {
    const lzo = encoding(element(Id.ContentCompression, int(Id.ContentCompAlgo, 2)));
    await expect(formatOf(videoTrack('V_VP8', lzo))).rejects.toThrow(/unsupported.*LZO/);
  });

  test('encrypted frames keep their key id, IV and partitions', async () => {
    const keyId = Uint8Array.of(9, 9);
    const iv = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);
    const encryption = element(Id.ContentEncryption, int(Id.ContentEncAlgo, 5), element(Id.ContentEncKeyID, keyId));
    const frames = [
      [0, 50],
      [1, ...iv, 51],
      [3, ...iv, 2, 0, 0, 0, 1, 0, 0, 0, 3, 52, 53, 54, 55],
    ];
    const entry = videoTrack('V_VP8', encoding(int(Id.ContentEncodingType, 1), encryption));
    const bytes = file(info(), tracks(entry), cluster(0, ...frames.map((frame, i) => block(1, i, KEY, frame))));
    const [{ format, samples }] = (await extractAll(bytes)).tracks;
    expect(format.protection).toEqual({ scheme: 'webm', defaultKeyId: keyId });
    expect(samples.map(({ data }) => [...data])).toEqual([[50], [51], [52, 53, 54, 55]]);
    const subsamples = [
      { clearBytes: 1, encryptedBytes: 2 },
      { clearBytes: 1, encryptedBytes: 0 },
    ];
    expect(samples.map((sample) => sample.encryption)).toEqual([undefined, { keyId, iv }, { keyId, iv, subsamples }]);
  });
});
