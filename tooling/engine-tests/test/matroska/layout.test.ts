import { extractAll } from '@exoweb/test-utils';
import { MatroskaId as Id } from '@exoweb/webm-parser';
import { describe, expect, test } from 'vitest';
import {
  block,
  cluster,
  concat,
  element,
  file,
  film,
  HEADER,
  info,
  int,
  messages,
  seekHead,
  SEGMENT_OFFSET,
  times,
  tracks,
  unsized,
  videoTrack,
} from './build-matroska';

const INFO = info(int(Id.TimestampScale, 2_000_000));
const TRACKS = tracks(videoTrack('V_VP8'));
const CLUSTERS = concat(cluster(0, block(1, 0), block(1, 20, 0)), cluster(40, block(1, 0)));
const TIMES_US = [0, 40_000, 80_000];
const SMALL_CHUNKS = { chunkSizes: [50] };

describe('headers after the Clusters', () => {
  const headLength = seekHead([Id.Tracks, 0]).length;

  test('are fetched by way of the SeekHead', async () => {
    const tracksPosition = headLength + INFO.length + CLUSTERS.length;
    const media = await extractAll(file(seekHead([Id.Tracks, tracksPosition]), INFO, CLUSTERS, TRACKS));
    expect(times(media.tracks[0])).toEqual(TIMES_US);
    expect(media.jumps).toEqual([SEGMENT_OFFSET + tracksPosition, SEGMENT_OFFSET + headLength + INFO.length]);
  });

  test('are fetched by way of a second SeekHead', async () => {
    const end = headLength + CLUSTERS.length;
    const second = seekHead([Id.Info, end + TRACKS.length], [Id.Tracks, end], [Id.SeekHead, 0]);
    const first = seekHead([Id.SeekHead, end + TRACKS.length + INFO.length]);
    expect(times((await extractAll(file(first, CLUSTERS, TRACKS, INFO, second))).tracks[0])).toEqual(TIMES_US);
  });

  test.each([
    ['there is no SeekHead', []],
    ['the SeekHead is wrong', seekHead([Id.Tracks, headLength + 3])],
  ])('are searched for if %s', async (_, head) => {
    expect(times((await extractAll(file(head, CLUSTERS, TRACKS, INFO), SMALL_CHUNKS)).tracks[0])).toEqual(TIMES_US);
  });

  test('that never come are an error', async () => {
    await expect(extractAll(file(INFO, CLUSTERS))).rejects.toThrow(/container-malformed.*tracks/);
  });
});

test('large attachments are jumped over', async () => {
  const bytes = file(INFO, TRACKS, element(Id.Attachments, new Uint8Array(300_000)), CLUSTERS);
  const media = await extractAll(bytes, { chunkSizes: [1024] });
  expect(media.jumps[0]).toBe(bytes.length - CLUSTERS.length);
  expect(times(media.tracks[0])).toEqual(TIMES_US);
});

test('samples are views of the bytes that were pushed', async () => {
  const bytes = file(INFO, TRACKS, CLUSTERS);
  expect((await extractAll(bytes)).tracks[0].samples.map(({ data }) => data.buffer === bytes.buffer)).toEqual([
    true,
    true,
    true,
  ]);
});

test('of two recordings end to end, the first plays and a warning tells of the second', async () => {
  const recording = concat(HEADER, unsized(Id.Segment, INFO, TRACKS, CLUSTERS));
  const media = await extractAll(concat(recording, recording));
  expect(times(media.tracks[0])).toEqual(TIMES_US);
  expect(messages(media)).toEqual([expect.stringContaining('only the first is played')]);
});

describe('damage', () => {
  const { bytes, clusterPositions } = film();

  test('a file that is cut short gives what is there, and ends there', async () => {
    const media = await extractAll(bytes.subarray(0, clusterPositions[3] + 10));
    expect(media.tracks.map(({ samples }) => samples.length)).toEqual([30, 150]);
    expect(media.seekMap.durationUs).toBe(3_000_000);
    expect(messages(media)).toEqual([expect.stringContaining('cut short')]);
  });

  test.each([
    ['zeroed', bytes.slice().fill(0, clusterPositions[3] + 200, clusterPositions[3] + 400)],
    ['overwritten', bytes.slice().fill(0x5a, clusterPositions[3] + 200, clusterPositions[3] + 400)],
    ['missing', concat(bytes.subarray(0, clusterPositions[3] + 200), bytes.subarray(clusterPositions[3] + 401))],
  ])('after %s bytes, reading picks up at the next Cluster', async (_, damaged) => {
    for (const chunkSizes of [[1], [Infinity]]) {
      const media = await extractAll(damaged, { chunkSizes });
      const video = times(media.tracks[0]);
      expect(video.filter((timeUs) => timeUs < 3_000_000 || timeUs >= 4_000_000)).toHaveLength(90);
      expect(messages(media)[0]).toContain('skipped to the next Matroska Cluster');
    }
  });

  test('pictures that depend on lost ones are dropped', async () => {
    const clusters = [cluster(0, block(1, 0), [0, 0, 0]), cluster(10, block(1, 0, 0), block(1, 10))];
    expect(times((await extractAll(file(INFO, TRACKS, ...clusters))).tracks[0])).toEqual([0, 40_000]);
  });

  test('damage that reads as a huge element does not swallow the rest of a recording', async () => {
    const damaged = unsized(Id.Cluster, int(Id.Timestamp, 0), block(1, 0), [0x99, 0x1f, 0, 0, 0]);
    const media = await extractAll(
      concat(HEADER, unsized(Id.Segment, INFO, TRACKS, damaged, cluster(40, block(1, 0)))),
    );
    expect(times(media.tracks[0])).toEqual([0, 80_000]);
    expect(media.warnings).toHaveLength(1);
  });
});
