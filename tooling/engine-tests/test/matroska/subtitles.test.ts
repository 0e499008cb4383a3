import { deflateSync } from 'node:zlib';
import { matroskaFormat } from '@exoweb/extractor/matroska';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract } from '@exoweb/test-utils';
import { MatroskaId as Id } from '@exoweb/webm-parser';
import { describe, expect, test } from 'vitest';
import { noise } from '../mp3/build-mp3';
import { drain, periodRig } from '../progressive/period-rig';
import {
  block,
  cluster,
  concat,
  element,
  file,
  group,
  info,
  int,
  KEY,
  messages,
  seekHead,
  text,
  times,
  track,
  tracks,
  videoTrack,
} from './build-matroska';

// A fake clock does not wait for an import.
await matroskaFormat.load();

const textOf = (bytes) => Buffer.from(bytes).toString();
const listOf = ({ samples }) => samples.map(({ timeUs, durationUs, data }) => [timeUs, durationUs, textOf(data)]);
const subtitle = (ticks, durationTicks, data, ...fields) =>
  group(3, ticks, 0, Buffer.from(data), int(Id.BlockDuration, durationTicks), ...fields);
const withTrack = (codecId, fields, ...blocks) =>
  file(info(), tracks(videoTrack('V_VP8'), track(3, 17, codecId, ...fields)), cluster(0, block(1, 0), ...blocks));

describe("ffmpeg's subtitles", () => {
  const bytes = readFixture('tagged/subtitles.mkv');

  test('have the times that ffprobe shows, and their labels', async () => {
    const media = await extractAll(bytes);
    const [, subrip, ssa] = media.tracks;
    expect(subrip.format).toEqual({ type: 'text', codec: 'subrip-block', id: '2', language: 'deu', isDefault: true });
    expect(listOf(subrip)).toEqual([
      [200_000, 2_600_000, 'Long'],
      [400_000, 200_000, 'Short'],
      [2_500_000, 400_000, 'Läst'],
    ]);
    expect(ssa.format).toMatchObject({ codec: 'ssa-block', isDefault: false, isForced: true });
    expect(textOf(ssa.format.description)).toContain('[V4+ Styles]');
    expect(listOf(ssa)[0]).toEqual([200_000, 2_600_000, '0,0,Default,,0,0,0,,Long']);
    const webm = await extractAll(readFixture('tagged/subtitles.webm'));
    expect(webm.tracks[1].format.codec).toBe('webvtt-block');
    expect(listOf(webm.tracks[1])).toEqual([[200_000, 600_000, 'first\nline:10%\nHello']]);
  });

  test('are found by their cue points', async () => {
    const extraction = await Extraction.open(bytes, { chunkSizes: [200] });
    extraction.read(() => true);
    extraction.seek(2_200_000);
    expect(extraction.read().tracks.slice(1).map(times)).toEqual([
      [200_000, 2_500_000],
      [200_000, 2_500_000],
    ]);
  });

  for (const { name, run } of extractorContract(bytes, { mutationCount: 60 })) test(name, run);
});

test("Matroska's WebVTT gets its id and settings in front, and text ends at a zero", async () => {
  const addition = element(Id.BlockAdditions, element(Id.BlockMore, text(Id.BlockAdditional, 'align:end\nid\nNOTE x')));
  const fields = [text(Id.LanguageBCP47, 'pt-BR'), text(Id.Name, 'SDH'), int(Id.FlagHearingImpaired, 1)];
  const media = await extractAll(
    withTrack('S_TEXT/WEBVTT', fields, subtitle(0, 5, 'A', addition), subtitle(9, 5000, 'B\0junk')),
  );
  expect(media.tracks[1].format).toMatchObject({
    codec: 'webvtt-block',
    language: 'pt-BR',
    label: 'SDH',
    roles: ['caption'],
  });
  expect(listOf(media.tracks[1])).toEqual([
    [0, 5000, 'id\nalign:end\nA'],
    [9000, 5_000_000, '\n\nB'],
  ]);
  expect(media.seekMap.durationUs).toBeUndefined();
});

test('bitmap subtitles keep their codec id and their bytes', async () => {
  const { tracks } = await extractAll(withTrack('S_HDMV/PGS', [], block(3, 0, KEY, [1, 0, 2])));
  expect([tracks[1].format.type, tracks[1].format.codec, ...tracks[1].samples[0].data]).toEqual([
    'text',
    'S_HDMV/PGS',
    1,
    0,
    2,
  ]);
});

test('the first picture does not wait for a subtitle', async () => {
  const extraction = await Extraction.open(withTrack('S_TEXT/UTF8', [], block(1, 40), subtitle(50, 5, 'A')), {
    chunkSizes: [1],
  });
  expect(times(extraction.read(() => true).tracks[0])).toEqual([0]);
});

describe('zlib', () => {
  const zlib = element(
    Id.ContentEncodings,
    element(Id.ContentEncoding, int(Id.ContentEncodingScope, 3), element(Id.ContentCompression)),
  );
  const read = (stored) =>
    extractAll(withTrack('S_VOBSUB', [zlib, element(Id.CodecPrivate, deflateSync('idx'))], block(3, 0, KEY, stored)));
  const skewed = noise(33_000).map((byte) => (byte * byte) >> 11);
  const data = concat(skewed, skewed.subarray(1000, 1300), new Uint8Array(700), noise(300));

  test.each([{ level: 0 }, { strategy: 4 }, { level: 9 }])(
    'is undone on frames and setup data: %o',
    async (options) => {
      const { format, samples } = (await read(deflateSync(data, options))).tracks[1];
      expect([textOf(format.description), Buffer.compare(samples[0].data, data)]).toEqual(['idx', 0]);
    },
  );

  test('a frame that is damaged anywhere is lost with a warning, and never misread', async () => {
    const original = skewed.subarray(0, 150);
    const stored = new Uint8Array(deflateSync(original));
    for (let i = 0; i < stored.length; i++) {
      const media = await read(stored.with(i, stored[i] ^ 1));
      expect([media.tracks[1].samples, messages(media)]).toEqual([[], [expect.stringContaining('compressed data')]]);
    }
  });

  test('a frame may not grow without limit', async () => {
    expect(messages(await read(deflateSync(new Uint8Array(9e6))))).toEqual([expect.stringContaining('grows past')]);
  });
});

describe('a seek', () => {
  // [start, duration] in ms. Each second is a Cluster of 300 KB that starts with a keyframe.
  const SUBTITLES = [
    [1100, 5000],
    [1200, 300],
    [3500, 2400],
    [5100, 1000],
    [8100, 500],
  ];
  const picture = block(1, 0, KEY, [0]);
  const padding = Buffer.concat([Buffer.from([0xec, 0x10, 0x04, 0x93, 0xe0]), Buffer.alloc(300_000)]);
  const large = (id, ...parts) => {
    const data = Buffer.concat(parts);
    const head = element(id);
    new DataView(head.buffer).setUint32(head.length - 4, 0x1000_0000 + data.length);
    return Buffer.concat([head, data]);
  };

  function film(cueIds, error = 0) {
    const head = (cuesPosition) =>
      concat(seekHead([Id.Cues, cuesPosition]), info(), tracks(videoTrack('V_VP8'), track(3, 17, 'S_TEXT/UTF8')));
    const points = [];
    const point = (ticks, number, ...fields) =>
      points.push(
        element(
          Id.CuePoint,
          int(Id.CueTime, ticks),
          element(Id.CueTrackPositions, int(Id.CueTrack, number), int(Id.CueClusterPosition, position), ...fields),
        ),
      );
    let position = head(0).length;
    const clusters = Array.from({ length: 10 }, (_, second) => {
      const children = [int(Id.Timestamp, second * 1000), picture];
      point(second * 1000, 1);
      for (const [start, duration] of SUBTITLES.filter(([start]) => Math.floor(start / 1000) === second)) {
        const values = { [Id.CueDuration]: duration, [Id.CueRelativePosition]: Buffer.concat(children).length + error };
        if (cueIds) point(start, 3, ...cueIds.map((id) => int(id, values[id])));
        children.push(subtitle(start % 1000, duration, String(start)));
      }
      const bytes = large(Id.Cluster, ...children, padding);
      position += bytes.length;
      return bytes;
    });
    return Buffer.concat([
      file().subarray(0, -8),
      large(Id.Segment, head(position), ...clusters, element(Id.Cues, ...points)),
    ]);
  }

  async function seek(bytes, timeUs, until = () => true) {
    const extraction = await Extraction.open(bytes, { chunkSizes: [4096] });
    extraction.read(until);
    extraction.seek(timeUs);
    const { jumps } = extraction.read(({ tracks }) => tracks[0].samples.length > 0);
    // The Clusters that were gone to, without the jump over the padding of the one that plays.
    const visits = jumps
      .map((position) => Math.floor(position / padding.length))
      .filter((second) => second * 1e6 <= timeUs);
    const media = extraction.read();
    expect(media.warnings).toEqual([]);
    return { visits, firstPictureUs: times(media.tracks[0])[0], starts: times(media.tracks[1]).map((us) => us / 1000) };
  }

  const full = film([Id.CueDuration, Id.CueRelativePosition]);

  test('fetches just the subtitles that are up, once each', async () => {
    expect(await seek(full, 5_000_000)).toEqual({
      visits: [1, 3, 5],
      firstPictureUs: 5_000_000,
      starts: [1100, 3500, 5100, 8100],
    });
  });

  test('through a period, brings the subtitles that are up', async () => {
    const network = { chunkBytes: 16_384 };
    const rig = await periodRig(full, { containerFormats: [matroskaFormat], network, startUs: 5_500_000 });
    await rig.loadTo(Infinity);
    expect(drain(rig.streams.get(1)).map(({ timeUs }) => timeUs / 1000)).toEqual([1100, 3500, 5100, 8100]);
  });

  test('goes straight to its keyframe if none is up', async () => {
    const { visits, starts } = await seek(full, 7_000_000);
    expect([visits, starts]).toEqual([[7], [8100]]);
  });

  test.each([
    ['no CueRelativePosition', [Id.CueDuration]],
    ['no CueDuration', [Id.CueRelativePosition]],
  ])('finds them by cue points with %s', async (_, ids) => {
    expect((await seek(film(ids), 5_000_000)).starts).toEqual([1100, 3500, 5100, 8100]);
  });

  test('passes over cue points that are wrong', async () => {
    expect((await seek(film([Id.CueDuration, Id.CueRelativePosition], 20), 5_000_000)).starts).toEqual([5100, 8100]);
  });

  test('finds those with no cue points only once they have been read', async () => {
    const bytes = film(undefined);
    expect((await seek(bytes, 5_000_000)).starts).toEqual([5100, 8100]);
    expect((await seek(bytes, 5_000_000, () => false)).starts).toEqual([1100, 3500, 5100, 8100]);
  });
});
