import { extractAll, Extraction, extractorContract } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { AAC, adts, ascii, AUDIO, bits, concat, descriptor, H264, id3, MAP, messagesOf, Muxer } from './build-ts';
import { pack, picture, PICTURE, range, section, SOUND, timesOf, VIDEO } from './build-ts';

const OTHER = 0x102;
const codecsOf = ({ tracks }) => tracks.map(({ format }) => format.codec);
const countsOf = ({ tracks }) => tracks.map(({ samples }) => samples.length);
const dataOf = ({ samples }) => samples.map(({ data }) => data);
const opened = async (bytes) =>
  (await Extraction.open(bytes, { chunkSizes: [188], isLengthUnknown: true })).read(() => true);

test('a listed track with no data holds up the rest for a second, and joins when it has some', async () => {
  const bytes = new Muxer([H264, AAC]).play(2, { audio: 0 }).play(1, { from: 270_000 }).take();
  expect(countsOf(await opened(bytes))).toEqual([26]);
  const media = await extractAll(bytes);
  expect([countsOf(media), timesOf(media.tracks[1])[0]]).toEqual([[75, 46], 2_000_000]);
});

test('a new program map adds a track', async () => {
  const muxer = new Muxer([H264]).play(1, { audio: 0 });
  const bytes = muxer.map([H264, AAC]).play(1, { from: 180_000 }).take();
  expect(countsOf(await opened(bytes))).toEqual([1]);
  expect(countsOf(await extractAll(bytes))).toEqual([50, 46]);
});

test('streams that move to other PIDs, in another program, keep their tracks', async () => {
  const muxer = new Muxer([H264, AAC]).play(1).list([[7, 0x20]]);
  const moved = [H264, AAC].map((stream) => ({ ...stream, pid: stream.pid + 8 }));
  muxer.map(moved, { number: 7, pid: 0x20 }).play(1, { from: 180_000, video: VIDEO + 8, audio: AUDIO + 8 });
  const extraction = await Extraction.open(muxer.take());
  expect(countsOf(extraction.read())).toEqual([50, 92]);
  extraction.seek(0);
  expect(countsOf(extraction.read())).toEqual([50, 92]);
});

test('sound and picture that cannot be read are named, and hold nothing up', async () => {
  const others = [
    { type: 0x02 },
    { type: 0x06, descriptors: descriptor(0x7b, 0) },
    { type: 0x06, descriptors: descriptor(0x7f, 0x15) },
    { type: 0x86 },
    { type: 0x06, descriptors: descriptor(0x56, 0) },
  ].map((stream, i) => ({ ...stream, pid: 0x200 + i }));
  const muxer = new Muxer().list([[1, MAP]]).map([...others, AAC], { descriptors: descriptor(5, ...ascii('HDMV')) });
  const media = await opened(muxer.play(1, { video: 0 }).take());
  expect(codecsOf(media)).toEqual(['MPEG-2 video', 'DTS', 'AC-4', 'DTS-HD', 'mp4a.40.2']);
  expect(countsOf(media)[4]).toBeLessThan(3);
});

test('a map may span packets, gives language and role, and is ignored if its CRC is wrong', async () => {
  const descriptors = [...descriptor(0xf0, ...range(0, 250)), ...descriptor(0x0a, ...ascii('DEU'), 3)];
  const muxer = new Muxer([H264]);
  muxer.packets[1][180] ^= 1;
  const media = await extractAll(
    muxer
      .map([{ ...AAC, descriptors }])
      .play(1)
      .take(),
  );
  expect(media.tracks.map(({ format }) => format)).toMatchObject([
    { id: '257', language: 'deu', roles: ['description'] },
  ]);
});

test.each([
  ['has data', [1, 2, 3], true, 'avc1.4d401e'],
  ['has no data', [1, 2, 3], false, 'mp4a.40.2'],
  ['has no map', [1, 3], true, 'mp4a.40.2'],
])('of several programs, the first with media is read, when the second %s', async (_, mapped, hasData, codec) => {
  const muxer = new Muxer();
  const streams = [[], [{ pid: OTHER, type: 0x05 }], [H264], [AAC]];
  for (const i of range(0, 8)) {
    muxer.list([0, 1, 2, 3].map((number) => [number, MAP + number]));
    for (const number of mapped.toReversed()) muxer.map(streams[number], { number, pid: MAP + number });
    muxer.pes(AUDIO, i * SOUND, adts(i));
    if (hasData) muxer.pes(VIDEO, i * PICTURE, picture(i));
  }
  const bytes = muxer.take();
  expect(codecsOf(await opened(bytes))).toEqual([codec]);
  expect(countsOf(await extractAll(bytes))).toEqual([8]);
});

test('scrambled packets are a warning if something else plays, and else an error', async () => {
  const mux = (isScrambled) => {
    const muxer = new Muxer([H264, AAC]);
    for (const i of range(0, 4)) {
      muxer.pes(VIDEO, i * PICTURE, picture(i), { isScrambled: true }).pes(AUDIO, i * SOUND, adts(i), { isScrambled });
    }
    return muxer.take();
  };
  const media = await opened(mux(false));
  expect([countsOf(media), media.warnings.map(({ code }) => code)]).toEqual([[1], ['drm-unsupported']]);
  await expect(extractAll(mux(true))).rejects.toThrow(/container-unsupported.*scrambled/);
});

test('SAMPLE-AES streams are framed, and marked as protected', async () => {
  const muxer = new Muxer([0xdb, 0xcf].map((type, i) => ({ pid: VIDEO + i, type })));
  const media = await extractAll(muxer.play(1).take());
  expect(countsOf(media)).toEqual([25, 46]);
  expect(media.tracks.map(({ format }) => format.protection.scheme)).toEqual(['sample-aes', 'sample-aes']);
});

test('packets without tables are a coded error', async () => {
  await expect(extractAll(new Muxer().play(1).take())).rejects.toThrow(/container-malformed.*no program table/);
});

test('no frame is lost wherever PES packets cut an ADTS header', async () => {
  const stream = concat(adts(0), adts(1), adts(2));
  for (const cut of range(46, 56)) {
    const muxer = new Muxer([AAC]).pes(AUDIO, 0, stream.subarray(0, cut));
    const { tracks } = await extractAll(muxer.pes(AUDIO, (cut > 47 ? 2 : 1) * SOUND, stream.subarray(cut)).take());
    expect(timesOf(tracks[0])).toEqual([0, 21_333, 42_667]);
    expect(dataOf(tracks[0])).toEqual([0, 1, 2].map((i) => adts(i).subarray(7)));
  }
});

test('bytes that look like a header, in the tail of a lost frame, are passed over', async () => {
  const payload = concat([9, 9], adts(9, 20).subarray(0, 12), adts(0), adts(1));
  const { tracks } = await extractAll(
    new Muxer([AAC])
      .pes(AUDIO, 0, payload)
      .pes(AUDIO, 2 * SOUND, adts(2))
      .take(),
  );
  expect(dataOf(tracks[0])).toEqual([0, 1, 2].map((i) => adts(i).subarray(7)));
});

test('an E-AC-3 frame and its dependent substream are one sample', async () => {
  const frame = (streamType) => concat([0x0b, 0x77, streamType << 6, 99, 0x3f, 0x80], new Uint8Array(194));
  const pair = concat(frame(0), frame(1));
  const { tracks } = await extractAll(new Muxer([{ pid: AUDIO, type: 0x87 }]).pes(AUDIO, 0, concat(pair, pair)).take());
  expect(dataOf(tracks[0])).toEqual([pair, pair]);
  expect(timesOf(tracks[0])).toEqual([0, 32_000]);
});

test('LATM of version 1, with two packets to a frame, starts once its configuration has come', async () => {
  const config = `010${'00' + bits(0xff, 8)}1${bits(1, 6)}0000000${'00' + bits(16, 8)}${bits(0x1190, 16)}000${bits(0, 10)}`;
  const loas = (start, ...marks) => {
    const body = pack(start + marks.map((mark) => bits(1, 8) + bits(mark, 8)).join(''));
    return [0x56, 0xe0, body.length, ...body];
  };
  const muxer = new Muxer([{ pid: AUDIO, type: 0x11 }]).pes(AUDIO, 0, loas('1', 1, 2));
  const { tracks } = await extractAll(muxer.pes(AUDIO, 2 * SOUND, [...loas(config, 3, 4), ...loas('1', 5, 6)]).take());
  expect(tracks[0].format).toMatchObject({ codec: 'mp4a.40.2', description: Uint8Array.of(0x11, 0x90) });
  expect(dataOf(tracks[0]).join()).toBe('3,4,5,6');
  expect(timesOf(tracks[0])).toEqual([0, 21_333, 42_667, 64_000]);
});

test('ID3 tags and splice sections are samples of metadata tracks', async () => {
  const descriptors = descriptor(0x26, 0xff, 0xff, ...ascii('ID3 '), 0xff, ...ascii('ID3 '), 0, 0x0f);
  const muxer = new Muxer([H264, { pid: OTHER, type: 0x15, descriptors }, { pid: 0x103, type: 0x86 }]);
  const [tag, ...splices] = [id3(500), section(0xfc, range(0, 20)), section(0xfc, range(0, 200))];
  muxer
    .pes(OTHER, 80_000, id3(5))
    .play(1, { audio: 0 })
    .unit(0x103, [0, ...splices.flat()]);
  muxer.pes(OTHER, 135_000, tag.subarray(0, 300)).pes(OTHER, undefined, tag.subarray(300));
  const bytes = muxer.play(1, { from: 180_000, audio: 0 }).take();
  const media = await extractAll(bytes);
  const cues = splices.map((splice) => ({ timeUs: 1_000_000, documentTimeUs: 2_000_000, data: concat(splice) }));
  expect([codecsOf(media).slice(1), messagesOf(media)]).toEqual([['id3', 'scte35'], []]);
  expect(media.tracks[1].samples).toMatchObject([
    { timeUs: 0, data: id3(5) },
    { timeUs: 500_000, data: tag },
  ]);
  expect(media.tracks[2].samples).toMatchObject(cues);
  for (const { run } of extractorContract(bytes, { mutationCount: 12 })) await run();
});
