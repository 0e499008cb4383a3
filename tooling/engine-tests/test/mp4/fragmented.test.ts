import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import {
  BASE_IS_MOOF,
  box,
  editList,
  file,
  fragment,
  FTYP,
  fullBox,
  moov,
  NOT_SYNC,
  pattern,
  tfdt,
  traf,
  trak,
  trex,
  trun,
  u32,
  zeros,
} from './build-mp4';

const timesMs = ({ samples }) => samples.map(({ timeUs }) => timeUs / 1000);
const hasSample = ({ tracks }) => tracks.some(({ samples }) => samples.length > 0);
const videoHead = (size = 10, ...extensions) =>
  file(FTYP, moov(trak({}), box('mvex', extensions, trex(1, { duration: 100, size, flags: NOT_SYNC }))));

/** One second of video: ten samples, of which the first is a keyframe. */
const second = ({ size = 10, time, isSync = true } = {}) =>
  fragment(10 * size, (offset) =>
    traf(1, BASE_IS_MOOF, [], time !== undefined && tfdt(time), trun(0x5, 10, offset, isSync ? 0 : NOT_SYNC)),
  );

test('defaults come from trun, tfhd and trex in turn, and data follows on across runs and tracks', async () => {
  const head = moov(
    trak({}),
    trak({ id: 2, type: 'audio' }),
    box('mvex', trex(1, { duration: 100, size: 3, flags: NOT_SYNC }), trex(2, { duration: 960, size: 1 })),
  );
  const media = fragment(30, (offset) => [
    traf(1, 0, [], trun(0x5, 2, offset, 0), trun(0xf00, 1, 50, 4, 0, -20)),
    traf(9, 0x10, [5], trun(0, 1)),
    traf(2, 0x18, [480, 2], trun(0, 2)),
    traf(1, 0x20, [0], trun(0, 1)),
  ]);
  const { tracks } = await extractAll(file(FTYP, head, media));
  const rows = ({ samples }) =>
    samples.map(({ timeUs, isKeyframe, data }) => [timeUs / 1000, isKeyframe, data[0], data.length]);
  expect(rows(tracks[0])).toEqual([
    [0, true, 0, 3],
    [100, false, 3, 3],
    [180, true, 6, 4],
    [250, true, 19, 3],
  ]);
  expect(rows(tracks[1])).toEqual([
    [0, true, 15, 2],
    [10, true, 17, 2],
  ]);
});

describe('an absolute base offset', () => {
  const at = videoHead().length;
  const based = (base, offsetFor) => fragment(30, (offset) => traf(1, 0x1, [0, base], trun(0x1, 1, offsetFor(offset))));
  const read = async (...parts) => {
    const { tracks, warnings } = await extractAll(file(videoHead(), parts));
    return [tracks[0].samples.map(({ data }) => data[0]), warnings.length];
  };

  test.each([
    ['early', at - 50, 0],
    ['late', at + 5, 0],
    ['early, with other data first', at - 50, 20],
  ])('that is %s is corrected, with one warning', async (_, base, skip) => {
    const moved = based(base, (offset) => offset + skip);
    expect(await read(moved, moved)).toEqual([[skip, skip], 1]);
  });

  test('is believed if it is the moof box, the media or the file', async () => {
    expect(await read(based(at, (offset) => offset + 1))).toEqual([[1], 0]);
    expect(await read(based(at + based(0, () => 0).length - 30, () => 2))).toEqual([[2], 0]);
    expect(
      await read(
        box('mdat', pattern(20)),
        based(0, () => at + 8 + 3),
      ),
    ).toEqual([[3], 0]);
  });
});

test('a sample is given as soon as it has arrived', async () => {
  const extraction = await Extraction.open(file(videoHead(), second()), { chunkSizes: [1], isLengthUnknown: true });
  const { samples } = extraction.read(hasSample).tracks[0];
  expect(samples.map(({ data }) => [...data])).toEqual([[...pattern(10)]]);
});

test('a recording that was cut from a long stream starts at zero', async () => {
  const { tracks, seekMap } = await extractAll(file(videoHead(), second({ time: 2 ** 40 }), second()));
  expect(timesMs(tracks[0])).toEqual(Array.from({ length: 20 }, (_, i) => 100 * i));
  expect(seekMap.durationUs).toBe(2_000_000);
});

describe('the duration before the end is read', () => {
  const durationOf = async (bytes) =>
    (await Extraction.open(bytes, { chunkSizes: [64] })).read(hasSample).seekMap.durationUs;

  test('comes from mehd or an index of the whole file', async () => {
    expect(await durationOf(file(videoHead(10, fullBox('mehd', 0, 0, u32(2000))), second(), second()))).toBe(2_000_000);
    expect(await durationOf(readFixture('mp4/fragmented-indexed.mp4'))).toBe(3_000_000);
  });

  test('is unknown without them, or with an index for each fragment', async () => {
    expect(await durationOf(readFixture('mp4/fragmented.mp4'))).toBeUndefined();
    expect(await durationOf(readFixture('mp4/fragmented-by-track.mp4'))).toBeUndefined();
  });
});

test('an edit that agrees with mehd trims the sound', async () => {
  const head = moov(
    trak({ type: 'audio', edits: editList([150, 1024]) }),
    box('mvex', fullBox('mehd', 0, 0, u32(150)), trex(1, { duration: 1024, size: 1 })),
  );
  const media = fragment(10, (offset) => traf(1, 0, [], trun(0x1, 10, offset)));
  const { samples } = (await extractAll(file(FTYP, head, media))).tracks[0];
  expect((samples.length - 1) * 1024 - samples.at(-1).trimEndFrames).toBe(150 * 48);
});

describe('seeking among large fragments', () => {
  const size = 30_000;
  const head = videoHead(size);
  const seconds = (options) => Array.from({ length: 10 }, (_, i) => second({ size, ...options(i) }));
  const timed = seconds((i) => ({ time: 1000 * i }));
  const sidx = (fragments, duration = 1000) =>
    fullBox(
      'sidx',
      0,
      0,
      u32(1, 1000, 0, 0, 10),
      fragments.map(({ length }) => u32(length, duration, 1 << 31)),
    );

  async function open(...parts) {
    const extraction = await Extraction.open(file(head, parts), { chunkSizes: [4096] });
    extraction.read(hasSample);
    return (timeUs) => {
      extraction.seek(timeUs);
      const { tracks, jumps } = extraction.read(hasSample);
      return { startMs: timesMs(tracks[0])[0], jumpCount: jumps.length };
    };
  }

  test('goes straight there by an index', async () => {
    const seek = await open(sidx(timed), timed);
    expect(seek(7_500_000)).toEqual({ startMs: 7000, jumpCount: 0 });
  });

  test('corrects an index whose times or keyframes are wrong', async () => {
    expect((await open(sidx(timed, 800), timed))(6_500_000).startMs).toBe(6000);
    const sparse = seconds((i) => ({ time: 1000 * i, isSync: i % 5 === 0 }));
    expect((await open(sidx(sparse), sparse))(8_500_000).startMs).toBe(5000);
  });

  test.each([
    // Two jumps go on looking for an mfra box, which is of use only with tfdt.
    ['with tfdt', timed, 9],
    ['without tfdt', seconds(() => ({})), 7],
  ])('skips from moof to moof without an index, and remembers them (%s)', async (_, fragments, jumpCount) => {
    const seek = await open(fragments);
    expect(seek(7_500_000)).toEqual({ startMs: 7000, jumpCount });
    expect(seek(4_500_000)).toEqual({ startMs: 4000, jumpCount: 0 });
    expect(seek(99_000_000).startMs).toBe(9000);
  });
});

describe('fragments without tfdt, some without a keyframe', () => {
  const bytes = file(
    videoHead(),
    [true, false, true, false, false, true].map((isSync) => second({ isSync })),
  );
  for (const { name, run } of extractorContract(bytes)) test(name, run);
});

describe('damage', () => {
  const withRun = (run) => fragment(0, () => traf(1, 0, [], run));

  test.each([
    ['trun box is too short', [withRun(trun(0x200, 1000, 1))]],
    ['limit of 4194304 samples in a fragment', [withRun(trun(0, 2 ** 32 - 1))]],
    ['more samples than it has bytes', [withRun(trun(0, 10_000)), withRun(trun(0, 10_000))]],
    ['before the start of the file', [withRun(trun(0x1, 1, -9999))]],
    ['tfhd box is missing', [box('moof', box('traf'))]],
    ['ends before its first fragment', []],
  ])('%s', async (problem, fragments) => {
    await expect(extractAll(file(videoHead(), fragments))).rejects.toMatchObject({
      code: 'container-malformed',
      message: expect.stringContaining(problem),
    });
  });

  test('a segment without its initialization segment is named as such', async () => {
    await expect(extractAll(file(box('styp'), second()))).rejects.toThrow('without its initialization segment');
  });

  test.each([
    ['damaged from byte', zeros(100)],
    ['a second movie', file(videoHead(), second())],
  ])('what comes before a bad tail plays: %s', async (problem, tail) => {
    const { tracks, warnings } = await extractAll(file(videoHead(), second(), tail));
    expect(tracks[0].samples).toHaveLength(10);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining(problem)]);
  });
});
