import { createTsSegmentExtractor } from '@exoweb/extractor/ts';
import { expect, test } from 'vitest';
import { AAC, adts, AUDIO, H264, Muxer, picture, PICTURE, range, SOUND, VIDEO } from './build-ts';

function open() {
  const seen = { log: [], video: [], audio: [], warnings: [] };
  const output = {
    addTrack({ type }) {
      seen.log.push(type);
      return { format() {}, end() {}, sample: (sample) => seen[type].push(sample) };
    },
    endTracks: () => seen.log.push('end'),
    seekMap() {},
    metadata() {},
    warning: ({ message }) => seen.warnings.push(message),
  };
  return { seen, extractor: createTsSegmentExtractor(output, { toTimeUs: (ticks) => 5e6 + (ticks * 100) / 9 }) };
}

test('segments give all their samples at their ends, with the times that they are given', () => {
  const { seen, extractor } = open();
  for (const second of [0, 1]) {
    extractor.push(new Muxer([H264, AAC]).play(1, { from: second * 90_000 }).take());
    extractor.endSegment();
    expect([seen.video.length, seen.audio.length]).toEqual([25 * (second + 1), 46 * (second + 1)]);
  }
  expect(seen.video.map(({ timeUs }) => timeUs)).toEqual(range(125, 175, 40_000));
  expect([seen.log, seen.warnings]).toEqual([['video', 'audio', 'end'], []]);
});

test('segments may be cut between any two packets, in the middle of a PES packet or a frame', () => {
  const muxer = new Muxer([H264, AAC]);
  for (const i of range(0, 3)) {
    muxer.pes(VIDEO, i * PICTURE, picture(i, { size: 500 }), { hasLength: i === 1 });
    muxer.pes(AUDIO, i * SOUND, adts(i, 300).subarray(0, 200)).pes(AUDIO, undefined, adts(i, 300).subarray(200));
  }
  const { seen, extractor } = open();
  for (const packet of muxer.packets) {
    extractor.push(new Uint8Array(packet));
    extractor.endSegment();
  }
  expect(seen.video.map(({ data }) => data)).toEqual(range(0, 3).map((i) => picture(i, { size: 500 })));
  expect(seen.audio.map(({ data }) => data)).toEqual(range(0, 3).map((i) => adts(i, 300).subarray(7)));
});

test('a picture that exactly fills its last packet waits for the next segment, or for a flush', () => {
  const { seen, extractor } = open();
  const data = picture(0, { size: 170 - picture(0, { size: 0 }).length });
  extractor.push(new Muxer([H264]).pes(VIDEO, 0, data).take());
  extractor.endSegment();
  expect(seen.video).toEqual([]);
  extractor.flush();
  expect(seen.video).toMatchObject([{ data }]);
});

test('the format comes before the first picture is whole, and later pictures at the end of their stated length', () => {
  const { seen, extractor } = open();
  const muxer = new Muxer([H264]).pes(VIDEO, 0, picture(0, { size: 2000 }), { hasLength: true });
  const first = muxer.take();
  extractor.push(first.subarray(0, 4 * 188));
  expect([seen.log, seen.video]).toEqual([['video', 'end'], []]);
  extractor.push(first.subarray(4 * 188));
  for (const i of [1, 2]) {
    extractor.push(muxer.pes(VIDEO, i * PICTURE, picture(i), { hasLength: true }).take());
    expect(seen.video.length).toBe(i + 1);
  }
});

test('a picture that turns out to go on after it was given is reported', () => {
  const { seen, extractor } = open();
  const muxer = new Muxer([H264]);
  for (const [i, data] of [picture(0), picture(1), range(2, 40), picture(2), picture(0)].entries()) {
    muxer.pes(VIDEO, i === 2 ? undefined : i * PICTURE, data, { hasLength: true });
  }
  extractor.push(muxer.take());
  extractor.flush();
  expect(seen.video.map(({ isKeyframe }) => isKeyframe)).toEqual([true, false, true]);
  expect(seen.warnings).toEqual([expect.stringContaining('a picture goes on')]);
});

test('a track with no data is not waited for past the first segment', () => {
  const { seen, extractor } = open();
  extractor.push(new Muxer([H264, AAC]).play(0.2, { audio: 0 }).take());
  expect(seen.log).toEqual(['video']);
  extractor.endSegment();
  expect(seen.log).toEqual(['video', 'end']);
});

test('a reset drops partial data, and the next segment needs no tables', () => {
  const { seen, extractor } = open();
  extractor.push(
    new Muxer([H264])
      .pes(VIDEO, 0, picture(0, { size: 2000 }))
      .take()
      .subarray(0, 1000),
  );
  extractor.reset();
  extractor.push(new Muxer().pes(VIDEO, 90_000, picture(1)).pes(VIDEO, 180_000, picture(0)).take());
  extractor.endSegment();
  expect([seen.video.map(({ timeUs }) => timeUs), seen.warnings]).toEqual([[7_000_000], []]);
});
