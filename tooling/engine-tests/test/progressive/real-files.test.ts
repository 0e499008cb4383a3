import { HttpDataSource } from '@exoweb/datasource';
import { MEDIA_DIRECTORY, readFixture } from '@exoweb/fixtures';
import { startOrigin, type Fault } from '@exoweb/origin';
import { extractAll } from '@exoweb/test-utils';
import { afterAll, expect, test, vi } from 'vitest';
import { loadedFormats } from '../loaded-formats';
import { drain, periodRig, sourceRig, times } from './period-rig';

const containerFormats = loadedFormats;
const names = [
  'h264-aac-long.mp4',
  'h264-mp3.mp4',
  'aac.m4a',
  'short-audio.mp4',
  'short-video.mp4',
  'mp4/moov-last.mp4',
  'mp4/open-gop.mp4',
  'mp4/edit-after-keyframe.mp4',
  'mp4/fragmented.mp4',
  'mp4/fragmented-indexed.mp4',
  'mp4/fragmented-by-track.mp4',
  'vp9-opus-long.webm',
  'vp8-vorbis.webm',
  'opus.webm',
  'matroska/cues-first.webm',
  'matroska/streamed.webm',
  'matroska/recorded-vp9-opus.webm',
];

test.each(names.flatMap((name) => [[name, false] as const, [name, true] as const]))(
  'seeks in %s give every track from its keyframe or pre-roll to its end (bare server: %s)',
  async (name, isBare) => {
    const file = readFixture(name);
    const { tracks } = await extractAll(file);
    const endUs = Math.max(...tracks.flatMap(({ samples }) => samples.map(({ timeUs }) => timeUs)));
    const network = { chunkBytes: 1500, hidesLength: isBare, ignoresRanges: isBare };
    const rig = await periodRig(file, { containerFormats, network, startUs: Math.round(endUs * 0.7) });
    for (const [i, fraction] of [0.7, 0.3, 0.99, 0, 0.5].entries()) {
      const positionUs = Math.round(endUs * fraction);
      expect(i === 0 ? rig.selected.positionUs : rig.period.seekTo(positionUs)).toBe(positionUs);
      await rig.loadTo(Infinity);
      tracks.forEach(({ format, samples }, index) => {
        const all = samples.map(({ timeUs }) => timeUs);
        const got = times(drain(rig.streams.get(index)!));
        const start = Math.max(
          0,
          samples.findLastIndex((each) => each.isKeyframe && each.timeUs <= positionUs),
        );
        expect(got).toEqual(all.slice(all.length - got.length));
        if (format.type === 'video') expect(got[0]).toBe(all[start]);
        else if (positionUs <= all.at(-1)!) expect(got[0]).toBeLessThanOrEqual(all[Math.max(0, start - 1)]!);
        expect(rig.streams.get(index)!.read()).toBe('end');
      });
      rig.period.discardBuffer(endUs, false);
    }
    expect(Math.abs(rig.window().durationUs! - endUs)).toBeLessThan(200_000);
    expect(rig.network.openRequestCount).toBe(0);
  },
);

test.each(['h264-aac-long.mp4', 'vp9-opus-long.webm'])(
  'a seek past what is left of a truncated %s ends it',
  async (name) => {
    const whole = readFixture(name);
    const file = whole.subarray(0, whole.length / 2);
    const last = (await extractAll(file)).tracks[0]!.samples.at(-1)!;
    const { period, video, loadTo, window } = await periodRig(file, {
      containerFormats,
      network: { chunkBytes: 1500 },
    });
    period.seekTo(window().durationUs! - 1);
    await loadTo(Infinity);
    expect(drain(video).at(-1)!.timeUs).toBe(last.timeUs);
    expect(Math.abs(window().durationUs! - last.timeUs)).toBeLessThan(1e6);
  },
);

test.each([
  [false, 3],
  [true, 1],
])('the end of a file is visited for its duration unless the server lacks ranges: %s', async (ignoresRanges, count) => {
  const packets = readFixture('ts/h264-aac.m2t');
  const padding = Uint8Array.from({ length: 188 * 8000 }, (_, i) => [0x47, 0x1f, 0xff, 0x10][i % 188] ?? 0xff);
  const file = Buffer.concat([packets, padding, packets]);
  const { network, loadTo } = await periodRig(file, { containerFormats, network: { ignoresRanges } });
  await loadTo(Infinity);
  expect(network.requests).toHaveLength(count);
});

const origin = await startOrigin({ mounts: { '/': MEDIA_DIRECTORY } });
afterAll(() => origin.close());

test.each<Fault>([{}, { ignoreRange: true }, { omitContentLength: true }, { gzip: true }])(
  'an MP4 with its moov last loads over HTTP with %o',
  async (fault) => {
    const name = 'mp4/moov-last.mp4';
    origin.clearFaults();
    origin.fault(`/${name}`, fault);
    const options = { containerFormats, dataSource: new HttpDataSource(), mediaItem: { uri: origin.url(`/${name}`) } };
    const { period, select } = sourceRig(new Uint8Array(), options).start();
    const loadUntil = (condition: () => boolean) =>
      vi.waitUntil(() => condition() || void period.continueLoading({ positionUs: 0, speed: 1 }), {
        interval: 1,
        timeout: 10_000,
      });
    await loadUntil(() => period.trackGroups !== undefined);
    const [video] = select([0], 0).streams;
    await loadUntil(() => period.bufferedPositionUs === Infinity);
    const { tracks } = await extractAll(readFixture(name));
    expect(drain(video!).map(({ data }) => data.join())).toEqual(tracks[0]!.samples.map(({ data }) => data.join()));
  },
);
