import { PlaybackError } from '@exoweb/common';
import { createMp4SegmentExtractor, parseMp4Initialization } from '@exoweb/extractor/mp4';
import { readFixture } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import {
  BASE_IS_MOOF,
  box,
  editList,
  emsg,
  file,
  fragment,
  FTYP,
  fullBox,
  moov,
  tfdt,
  traf,
  trak,
  trex,
  trun,
  u32,
  uuid,
  videoEntry,
  zeros,
} from './build-mp4';

const initOf = (track) => file(FTYP, moov(trak(track), box('mvex', trex(1, { duration: 100, size: 10 }))));
const INIT = initOf({ edits: editList([0, 200]) });
const chunk = (timeBox, id = 1) => fragment(20, (at) => traf(id, BASE_IS_MOOF, [], timeBox, trun(1, 2, at)));
const timesUs = ({ samples }) => samples.map(({ timeUs }) => timeUs);

function open(options) {
  const tracks = [];
  const warnings = [];
  const addTrack = (format) => {
    const track = { formats: [format], samples: [] };
    tracks.push(track);
    return {
      format: (next) => track.formats.push(next),
      sample: (sample) => track.samples.push(sample),
      end: expect.unreachable,
    };
  };
  const output = {
    addTrack,
    endTracks() {},
    seekMap() {},
    metadata() {},
    warning: ({ message }) => warnings.push(message),
  };
  const extractor = createMp4SegmentExtractor(output, options);
  const feed = (parts, size = 7) => {
    const bytes = file(parts);
    for (let at = 0; at < bytes.length; at += size)
      if (extractor.push(bytes.slice(at, at + size))) expect.unreachable();
    extractor.end();
  };
  return { extractor, feed, tracks, warnings };
}

test.each(['fragmented-indexed.mp4', 'fragmented-by-track.mp4', 'smooth.ismv'])(
  '%s gives what it does as a file',
  async (name) => {
    const bytes = readFixture(`mp4/${name}`);
    const { feed, tracks, warnings } = open();
    feed([bytes], 997);
    const rows = ({ samples }) =>
      samples.map(({ timeUs, isKeyframe, data }) => `${timeUs} ${isKeyframe} ${Buffer.from(data).toString('hex')}`);
    expect([tracks.map(rows), warnings]).toEqual([(await extractAll(bytes)).tracks.map(rows), []]);
  },
);

test('extractors share an initialization, and take segments in any order at mapped media times', () => {
  const initialization = parseMp4Initialization(INIT);
  expect(initialization.formats).toMatchObject([{ codec: 'vp8' }]);
  const [a, b] = [open({ initialization }), open({ initialization, mapTimeUs: (timeUs) => timeUs - 50_000_000 })];
  a.feed([chunk(tfdt(90_200))]);
  b.feed([chunk(tfdt(50_200))]);
  a.feed([box('styp'), chunk(tfdt(0))]);
  expect(timesUs(a.tracks[0])).toEqual([90_000_000, 90_100_000, -200_000, -100_000]);
  expect(timesUs(b.tracks[0])).toEqual([0, 100_000]);
});

test('each sample of a chunked segment comes with its last byte', () => {
  const { extractor, feed, tracks } = open();
  feed([INIT]);
  const { length } = chunk(tfdt(0));
  const ends = [];
  file(chunk(tfdt(0)), chunk(tfdt(200))).forEach((byte, i) => {
    extractor.push(Uint8Array.of(byte));
    if (tracks[0].samples.length > ends.length) ends.push(i + 1);
  });
  expect(ends).toEqual([length - 10, length, 2 * length - 10, 2 * length]);
});

test('a sample that is pushed in parts is copied only if they are not adjacent in memory', () => {
  const { extractor, tracks } = open();
  const bytes = file(INIT, chunk(tfdt(0)));
  for (const part of [bytes.subarray(0, -15), bytes.subarray(-15, -5), bytes.slice(-5)]) extractor.push(part);
  const data = tracks[0].samples.map((sample) => sample.data);
  expect(data).toEqual([bytes.slice(-20, -10), bytes.slice(-10)]);
  expect(data.map(({ buffer }) => buffer === bytes.buffer)).toEqual([true, false]);
});

test('samples keep to file order, however far apart the tracks are', () => {
  const { feed, tracks } = open();
  const trexes = [trex(1, { duration: 5000, size: 300_000 }), trex(2, { duration: 1024, size: 1 })];
  const media = fragment(zeros(900_001), (at) => [traf(1, 0, [], trun(1, 3, at)), traf(2, 0, [], trun(0, 1))]);
  feed([moov(trak({}), trak({ id: 2, type: 'audio' }), box('mvex', trexes)), media], 50_000);
  expect(tracks.map(timesUs)).toEqual([[0, 5_000_000, 10_000_000], [0]]);
});

test.each([
  ['tfdt', (time) => fullBox('tfdt', 1, 0, time)],
  ['tfxd', (time) => uuid('6d1d9b0542d544e680e2141daff757b2', u32(1 << 24), time, zeros(8))],
])('a %s time above 2^53 is exact, under any track id', (_, timeBox) => {
  const { feed, tracks } = open({ initialization: parseMp4Initialization(initOf({ timescale: 1_000_000_000 })) });
  // The nearest double to this time is 116 ns later, and so rounds to the next microsecond.
  feed([emsg(0, 1), chunk(timeBox(Buffer.from(BigUint64Array.of(1_700_000_000_000_001_420n).buffer).reverse()), 7)]);
  expect(tracks.map(timesUs)).toEqual([[1_700_000_000_000_001, 1_700_000_000_000_002], [1_700_000_000_001_001]]);
});

test('events count from the first chunk of their segment, and are mapped', () => {
  const { feed, tracks } = open({ initialization: parseMp4Initialization(INIT), mapTimeUs: (timeUs) => timeUs + 1 });
  feed([emsg(1, 7000), chunk(tfdt(5200)), emsg(0, 300), chunk(tfdt(5400))]);
  feed([emsg(0, 300), chunk(tfdt(1200))]);
  expect(timesUs(tracks[1])).toEqual([7_000_001, 5_300_001, 1_300_001]);
});

test('seek drops a part-read segment, and places one that states neither its time nor relative offsets', () => {
  const { extractor, feed, tracks, warnings } = open({ initialization: parseMp4Initialization(INIT) });
  extractor.push(chunk(tfdt(0)).subarray(0, -15));
  extractor.seek(5000, 8_000_000);
  feed([fragment(10, (at) => traf(1, 0x1, [0, 5000 + at], trun(0, 1)))]);
  expect([timesUs(tracks[0]), warnings]).toEqual([[8_000_000], []]);
});

test('another initialization segment changes the format of the same track', () => {
  const { feed, tracks } = open();
  feed([INIT, chunk(tfdt(200))]);
  feed([initOf({ entries: [videoEntry('vp08', 128)] }), chunk(tfdt(200))]);
  expect(tracks.map((track) => [track.formats.map(({ width }) => width), timesUs(track)])).toEqual([
    [
      [64, 128],
      [0, 100_000, 200_000, 300_000],
    ],
  ]);
});

test('a segment that is cut short is a warning, and the next one plays', () => {
  const { feed, tracks, warnings } = open();
  feed([INIT, chunk(tfdt(200)).subarray(0, -1)]);
  feed([chunk(tfdt(400))]);
  expect([timesUs(tracks[0]), warnings]).toEqual([[0, 200_000, 300_000], [expect.stringContaining('cut short')]]);
});

test.each([
  ['before its initialization segment', [chunk()]],
  ['no complete moov box', [INIT.subarray(0, -1)]],
  ['comes before its place', [INIT, fragment(10, () => traf(1, 0, [], trun(1, 1, -50)))]],
  ['damaged at byte', [INIT, zeros(20)]],
])('damage: %s', (problem, parts) => {
  expect(() => open().feed(parts)).toThrow(problem);
});

test('damage anywhere ends in samples or a coded error', () => {
  const bytes = file(INIT, emsg(1, 1), chunk(tfdt(0)), emsg(0, 1), chunk(tfdt(200)));
  const outcomes = new Set();
  for (let at = 0; at < bytes.length; at += 3) {
    try {
      open().feed([bytes.with(at, bytes[at] ^ 0xc1)], 300);
      outcomes.add('read');
    } catch (error) {
      outcomes.add(error instanceof PlaybackError ? error.code : String(error));
    }
  }
  expect([...outcomes].sort()).toEqual(['container-malformed', 'container-unsupported', 'read']);
});
