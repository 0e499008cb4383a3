import { extractAll, Extraction } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { AAC, concat, H264, Muxer, picture, PICTURE, range, timesOf, VIDEO } from './build-ts';

const CHUNKS = { chunkSizes: [16_384] };
const clip = (seconds, options = {}) => new Muxer([H264, AAC]).play(seconds, options).take();
const hasSamples = ({ tracks }) => tracks.every(({ samples }) => samples.length > 0);

test('time stays continuous over the 33-bit wrap', async () => {
  const [wrapped, plain] = await Promise.all([2 ** 33 - 100_000, 0].map((from) => extractAll(clip(2, { from }))));
  expect(wrapped.tracks.map(timesOf)).toEqual(plain.tracks.map(timesOf));
  expect([timesOf(wrapped.tracks[0]), wrapped.seekMap.durationUs]).toEqual([range(0, 50, 40_000), 2_000_000]);
});

test.each([90_000, 0, 500_000_000])('a recording that starts at %i follows on from the one before', async (from) => {
  const extraction = await Extraction.open(concat(clip(2), clip(8, { from })), CHUNKS);
  const { tracks, seekMap, warnings } = extraction.read();
  expect([timesOf(tracks[0]), seekMap.durationUs, warnings]).toEqual([range(0, 250, 40_000), 10_000_000, []]);
  expect(timesOf(tracks[1])[93]).toBe(2_000_000);
  extraction.seek(8_500_000);
  const again = extraction.read().tracks.map(timesOf);
  expect(again[0][0]).toSatisfy((timeUs) => timeUs > 2_000_000 && timeUs <= 8_000_000);
  expect(again).toEqual(tracks.map((track, i) => timesOf(track).slice(-again[i].length)));
});

test('a short gap is kept, unless it is marked as a discontinuity', async () => {
  const timesWith = async (isMarked) => {
    const muxer = new Muxer([H264]).pes(VIDEO, 0, picture(0)).pes(VIDEO, PICTURE, picture(1));
    return timesOf((await extractAll(muxer.pes(VIDEO, 270_000, picture(0), { isMarked }).take())).tracks[0]);
  };
  expect([(await timesWith(false))[2], (await timesWith(true))[2]]).toEqual([3_000_000, 80_000]);
});

test('one damaged timestamp moves nothing else', async () => {
  const muxer = new Muxer([H264, AAC]).play(1).pes(VIDEO, 7e9, picture(25));
  const { tracks } = await extractAll(muxer.play(1, { from: 180_000 + PICTURE }).take());
  expect(timesOf(tracks[0])).toEqual(range(0, 51, 40_000));
  expect(timesOf(tracks[1])[46]).toBe(1_040_000);
});

describe('a long file', () => {
  const bytes = clip(40, { from: 2 ** 33 - 1_000_000, gop: 250, pictureBytes: 1200, soundLead: 60_000 });

  test('gives a second of media before it asks for the tail, and then loses nothing', async () => {
    const extraction = await Extraction.open(bytes, CHUNKS);
    const first = extraction.read(({ jumps }) => jumps.length > 0);
    expect(timesOf(first.tracks[0]).at(-1)).toSatisfy((timeUs) => timeUs > 900_000 && timeUs < 1_500_000);
    expect(first.seekMap).toMatchObject({ isSeekable: true, durationUs: undefined });
    expect(extraction.read(({ jumps }) => jumps.length > 1).seekMap.durationUs).toBe(40_000_000);
    const { tracks, jumps, seekMap } = extraction.read();
    expect([timesOf(tracks[0]), tracks[1].samples.length, jumps.length]).toEqual([range(0, 1000, 40_000), 1875, 2]);
    const { before, after } = seekMap.getSeekPoints(25_000_000);
    expect([before.timeUs, after.timeUs]).toEqual([20_000_000, 30_000_000]);
  });

  test.each([19_999_999, 20_000_000, 29_000_000, 99_000_000])('seeks to %i us in a few requests', async (timeUs) => {
    const extraction = await Extraction.open(bytes, CHUNKS);
    extraction.read(hasSamples);
    extraction.seek(timeUs);
    const { tracks, jumps } = extraction.read(hasSamples);
    const keyframeUs = Math.min(timeUs - (timeUs % 10_000_000), 30_000_000);
    expect(tracks[0].samples[0]).toMatchObject({ isKeyframe: true, timeUs: keyframeUs });
    expect(tracks[1].samples[0].timeUs).toBeLessThanOrEqual(timeUs - 200_000);
    expect(jumps.length).toBeLessThanOrEqual(6);
  });

  test('on a server without ranges is read straight through', async () => {
    const media = (await Extraction.open(bytes, { ...CHUNKS, lacksRanges: true })).read();
    expect(media).toMatchObject({ jumps: [], seekMap: { durationUs: 40_000_000 } });
  });

  test('of unknown length is live until it ends', async () => {
    const extraction = await Extraction.open(bytes, { ...CHUNKS, isLengthUnknown: true });
    const { seekMap } = extraction.read(({ tracks }) => tracks[0].samples.length > 500);
    expect(seekMap).toMatchObject({ isSeekable: false, durationUs: undefined });
    expect(extraction.read()).toMatchObject({ jumps: [], seekMap: { isSeekable: true, durationUs: 40_000_000 } });
  });

  const early = (file) =>
    Extraction.open(file, CHUNKS).then((extraction) => {
      extraction.read(({ tracks }) => tracks[0].samples.length > 100);
      return extraction;
    });

  test('that ends in padding still has a duration', async () => {
    const padding = new Muxer().unit(0x1fff, new Uint8Array(300_000)).take();
    expect((await early(concat(bytes, padding))).read(() => true).seekMap.durationUs).toBe(40_000_000);
  });

  test('that ends earlier than it starts claims no duration, and seeks by reading on', async () => {
    const extraction = await early(concat(bytes, clip(20, { from: 2 ** 33 - 9_000_000 })));
    expect(extraction.read(() => true).seekMap.durationUs).toBeUndefined();
    extraction.seek(45_000_000);
    const { tracks, seekMap } = extraction.read();
    expect([timesOf(tracks[0]).slice(-500), seekMap.durationUs]).toEqual([range(1000, 1500, 40_000), 60_000_000]);
  });
});
