import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction } from '@exoweb/test-utils';
import { MatroskaId as Id } from '@exoweb/webm-parser';
import { describe, expect, test } from 'vitest';
import {
  audio,
  audioTrack,
  block,
  cluster,
  concat,
  file,
  float,
  group,
  HEADER,
  info,
  int,
  KEY,
  OPUS_PACKET,
  opusTrack,
  times,
  tracks,
  unsized,
  videoTrack,
} from './build-matroska';

const firstTrack = async (...children) => (await extractAll(file(...children))).tracks[0];

describe('video', () => {
  test.each(['vp9.webm', 'vp9-opus.webm', 'vp8-vorbis.webm', 'h264-flac.mkv'])(
    'frame n of %s is at n/30 s',
    async (name) => {
      const shown = times((await extractAll(readFixture(name))).tracks[0]).sort((a, b) => a - b);
      expect(shown.length).toBeGreaterThanOrEqual(60);
      expect(shown).toEqual(shown.map((_, n) => Math.round((n * 1e6) / 30)));
    },
  );

  test.each([
    [41_708_333, 24_000 / 1001],
    [41_666_667, 24],
    [33_367_000, 30_000 / 1001],
  ])('a DefaultDuration of %i ns does not drift in three hours', async (durationNs, rate) => {
    const exactUs = (Math.round(10_800 * rate + 1) * 1e6) / rate;
    const list = tracks(videoTrack('V_VP8', int(Id.DefaultDuration, durationNs)));
    const video = await firstTrack(
      info(),
      list,
      cluster(0, block(1, 0)),
      cluster(Math.round(exactUs / 1000), block(1, 0)),
    );
    expect(times(video)).toEqual([0, Math.round(exactUs)]);
  });

  test('a time that is no multiple of the frame duration stays as it is', async () => {
    const list = tracks(videoTrack('V_VP8', int(Id.DefaultDuration, 33_333_333)));
    const video = await firstTrack(info(), list, cluster(0, ...[0, 33, 50, 67].map((ms) => block(1, ms))));
    expect(times(video)).toEqual([0, 33_333, 50_000, 66_667]);
  });

  test('video that really starts after the audio stays there', async () => {
    const blocks = [block(2, 0, KEY, OPUS_PACKET), block(1, 40)];
    expect(times(await firstTrack(info(), tracks(videoTrack('V_VP8'), opusTrack(312)), cluster(0, ...blocks)))).toEqual(
      [40_000],
    );
  });

  test('TimestampScale applies to times, durations and the duration of the file', async () => {
    const head = info(int(Id.TimestampScale, 100_000), float(Id.Duration, 1000));
    const blocks = [
      group(1, 0, 0, [1], int(Id.BlockDuration, 400)),
      group(1, 400, 0, [2], int(Id.ReferenceBlock, -400)),
    ];
    const {
      tracks: [video],
      seekMap,
    } = await extractAll(file(head, tracks(videoTrack('V_VP8')), cluster(0, ...blocks)));
    expect(video.samples).toEqual([
      { timeUs: 0, durationUs: 40_000, isKeyframe: true, data: Uint8Array.of(1) },
      { timeUs: 40_000, isKeyframe: false, data: Uint8Array.of(2) },
    ]);
    expect(seekMap.durationUs).toBe(100_000);
  });

  test('laced frames are a DefaultDuration apart, and only the first is a keyframe', async () => {
    const list = tracks(videoTrack('V_VP8', int(Id.DefaultDuration, 40e6)));
    const { samples } = await firstTrack(info(), list, cluster(0, block(1, 0, KEY | 0x04, [1, 7, 8])));
    expect(samples.map(({ timeUs, isKeyframe }) => [timeUs, isKeyframe])).toEqual([
      [0, true],
      [40_000, false],
    ]);
  });
});

describe('audio', () => {
  test.each([
    ['opus.webm', -6500],
    ['vp8-vorbis.webm', -2667],
    ['h264-flac.mkv', 0],
    ['matroska/h264-aac.mkv', 0],
    ['matroska/hevc-mp3.mkv', 0],
    ['matroska/av1-ac3.mkv', 0],
  ])('the packets of %s start at %i us and meet exactly', async (name, firstUs) => {
    const sound = (await extractAll(readFixture(name))).tracks.at(-1);
    const ends = sound.samples.map(({ timeUs, durationUs }) => timeUs + durationUs);
    expect(times(sound)).toEqual([firstUs, ...ends.slice(0, -1)]);
  });

  test('Opus less its pre-skip and padding is as long as what was encoded', async () => {
    const {
      tracks: [{ samples }],
      seekMap,
    } = await extractAll(readFixture('opus.webm'));
    expect(samples.length * 960 - 312 - samples.at(-1).trimEndFrames).toBe(4 * 48_000);
    expect(seekMap.durationUs).toBe(4_000_000);
  });

  test.each([
    ['pre-skip alone', opusTrack(312)],
    ['CodecDelay alone', opusTrack(0, int(Id.CodecDelay, 6_500_000))],
    ['both', opusTrack(312, int(Id.CodecDelay, 6_500_000))],
  ])('an Opus delay given by %s counts once', async (_, entry) => {
    expect(times(await firstTrack(info(), tracks(entry), cluster(0, block(2, 0, KEY, OPUS_PACKET))))).toEqual([-6500]);
  });

  test.each([
    ['Xiph', 0x02, [2, 1, 1, 0xfc, 0xf4, 0xfc]],
    ['fixed', 0x04, [2, 0xfc, 0xf4, 0xfc]],
    ['EBML', 0x06, [2, 0x81, 0xbf, 0xfc, 0xf4, 0xfc]],
  ])('each packet of a %s lace has its own time', async (_, lacing, data) => {
    const sound = await firstTrack(info(), tracks(opusTrack()), cluster(0, block(2, 0, lacing, data)));
    expect(times(sound)).toEqual([0, 20_000, 30_000]);
  });

  test('a lace of an unknown codec is timed by DefaultDuration', async () => {
    const entry = audioTrack('A_DTS', audio(48_000, 6), int(Id.DefaultDuration, 10_666_666));
    const blocks = [block(2, 0, 0x04, [1, 7, 8]), block(2, 21, 0x04, [1, 7, 8])];
    expect(times(await firstTrack(info(), tracks(entry), cluster(0, ...blocks)))).toEqual([0, 10_667, 21_333, 32_000]);
  });

  test('padding longer than a packet reaches back through the lace', async () => {
    const padded = group(2, 0, 0x04, [2, 0xfc, 0xfc, 0xfc], int(Id.DiscardPadding, 25e6));
    const {
      tracks: [{ samples }],
      seekMap,
    } = await extractAll(file(info(), tracks(opusTrack()), cluster(0, padded)));
    expect(samples.map(({ trimEndFrames }) => trimEndFrames)).toEqual([undefined, 240, 960]);
    expect(seekMap.durationUs).toBe(35_000);
  });

  test('a gap stays a gap', async () => {
    const blocks = [0, 20, 500].map((ms) => block(2, ms, KEY, OPUS_PACKET));
    expect(times(await firstTrack(info(), tracks(opusTrack()), cluster(0, ...blocks)))).toEqual([0, 20_000, 500_000]);
  });
});

describe('recordings', () => {
  test("Chromium's has no duration until it has been read", async () => {
    const extraction = await Extraction.open(readFixture('matroska/recorded-vp9-opus.webm'), { chunkSizes: [500] });
    expect(extraction.read(() => true).seekMap).toMatchObject({ durationUs: undefined, isSeekable: true });
    const media = extraction.read();
    expect(media.tracks.map(({ samples }) => samples.length)).toEqual([64, 70]);
    expect(media.seekMap.durationUs).toBe(4_224_000);
    expect(media.warnings).toEqual([]);
  });

  test('one that starts late, with no key flags on its audio, starts at zero with keyframes', async () => {
    const startMs = 1_700_000_000_000;
    const part = (ms) =>
      unsized(Id.Cluster, int(Id.Timestamp, startMs + ms), block(1, 10), block(2, 0, 0, OPUS_PACKET));
    const segment = unsized(Id.Segment, info(), tracks(videoTrack('V_VP8'), opusTrack()), part(0), part(20));
    const {
      tracks: [video, sound],
    } = await extractAll(concat(HEADER, segment));
    expect(times(video)).toEqual([10_000, 30_000]);
    expect(sound.samples.map(({ timeUs, isKeyframe }) => [timeUs, isKeyframe])).toEqual([
      [0, true],
      [20_000, true],
    ]);
  });
});
