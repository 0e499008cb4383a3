import { defaultMetadataFormats } from '@exoweb/extractor';
import { oggFormat } from '@exoweb/extractor/ogg';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract, type ExtractedMedia } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { comments, concat, crcWith } from '../flac/build-flac';
import { periodRig } from '../progressive/period-rig';
import { opusPages, PACKET_FRAMES, PRE_SKIP, StreamWriter } from './build-ogg';

const us = (count: number, rate = 48_000) => Math.round((count * 1e6) / rate);
const packetUs = (index: number) => us(index * PACKET_FRAMES - PRE_SKIP);
const samplesOf = ({ tracks }: ExtractedMedia) => tracks[0]!.samples;
const timesOf = (media: ExtractedMedia) => samplesOf(media).map(({ timeUs }) => timeUs);
const messagesOf = ({ warnings }: ExtractedMedia) => warnings.map(({ message }) => message);
const allTimes = Array.from({ length: 40 }, (_, i) => packetUs(i));
const opus = readFixture('ogg/opus.opus');
const vorbis = readFixture('ogg/vorbis.ogg');
const flac = readFixture('ogg/flac.oga');

describe.each([
  ['Opus', opus],
  ['Vorbis', vorbis],
  ['FLAC', flac],
  ['Theora and Vorbis', readFixture('ogg/theora-vorbis.ogv')],
  ['packets across pages', concat(...opusPages({ count: 12, segmentsPerPage: 2, sizeOf: (i) => 255 + i * 85 }))],
  ['a chain', concat(vorbis, opus, flac)],
])('%s', (_, bytes) => {
  for (const { name, run } of extractorContract(bytes, { mutationCount: 25 })) test(name, run);
});

test.each([
  ['ogg/opus.opus', 'opus', 48_777, 48_000],
  ['ogg/vorbis.ogg', 'vorbis', 66_151, 44_100],
  ['ogg/one-page.ogg', 'vorbis', 4801, 48_000],
  ['ogg/flac.oga', 'flac', 8003, 8000],
])('%s, once trimmed, is exactly as long as what was encoded', async (name, codec, total, sampleRate) => {
  const extraction = await Extraction.open(readFixture(name), { chunkSizes: [500] });
  expect(extraction.read(() => true).seekMap.durationUs).toBe(us(total, sampleRate));
  const media = extraction.read();
  const samples = samplesOf(media);
  const frames = (timeUs: number) => Math.round((timeUs * sampleRate) / 1e6);
  const kept = samples.reduce((sum, sample) => sum + frames(sample.durationUs!) - (sample.trimEndFrames ?? 0), 0);
  expect(kept + frames(samples[0]!.timeUs)).toBe(total);
  expect(timesOf(media).slice(1)).toEqual(samples.slice(0, -1).map(({ timeUs, durationUs }) => timeUs + durationUs!));
  expect(media.tracks[0]!.format).toMatchObject({ codec, sampleRate });
  expect(media.warnings).toEqual([]);
});

test('what only primes the decoder comes before zero', async () => {
  expect(timesOf(await extractAll(opus))[0]).toBe(-6500);
  expect(timesOf(await extractAll(vorbis)).slice(0, 2)).toEqual([us(-128, 44_100), 0]);
});

test.each([[opus], [vorbis], [flac]])('reads the title, artist and album (%#)', async (bytes) => {
  expect((await extractAll(bytes)).metadata).toEqual({ title: 'Tône', artist: 'Exoweb', albumTitle: 'Fixtures' });
});

test.each([
  ['on the last page', 5],
  ['on pages of their own', 1],
])('padding can span packets %s', async (_, segmentsPerPage) => {
  const media = await extractAll(concat(...opusPages({ padding: 2000, segmentsPerPage })));
  const trims = samplesOf(media).map(({ trimEndFrames }) => trimEndFrames);
  expect(trims.slice(-4)).toEqual([undefined, 80, 960, 960]);
  expect(media.seekMap.durationUs).toBe(us(40 * PACKET_FRAMES - PRE_SKIP - 2000));
});

test('a stream that was joined late starts at zero, with no warning', async () => {
  const media = await extractAll(concat(...opusPages({ firstGranule: 2 ** 33, skippedPages: 999 })));
  expect(timesOf(media)).toEqual(allTimes);
  expect(media.seekMap.durationUs).toBe(packetUs(40) - us(100));
  expect(media.warnings).toEqual([]);
});

test('keeps the start of a comment header that is too large to hold', async () => {
  const tags = comments('TITLE=Kept', new Uint8Array(4_200_000), 'ALBUM=Lost');
  const media = await extractAll(concat(...opusPages({ tags })), { chunkSizes: [65_536] });
  expect(media.metadata).toEqual({ title: 'Kept' });
  expect(timesOf(media)).toEqual(allTimes);
});

test('passes over a Skeleton, and names video that it cannot play', async () => {
  const other = (magic: string) =>
    new StreamWriter(7).write([[concat(magic), 0]]).write([[concat('x'), 0]], true).pages;
  const [head, ...rest] = opusPages();
  const [first, last] = other('fishead\0');
  const media = await extractAll(concat(first!, head!, last!, ...rest));
  expect([timesOf(media), media.warnings]).toEqual([allTimes, []]);
  const film = await extractAll(readFixture('ogg/theora-vorbis.ogv'));
  expect([film.seekMap.durationUs, messagesOf(film)]).toEqual([500_000, [expect.stringContaining('Theora')]]);
  await expect(extractAll(concat(...other('Speex   ')))).rejects.toThrow(/Speex/);
});

test('loses only the page that fails its CRC, with a warning', async () => {
  const pages = opusPages().map((page, i) => (i === 4 ? page.with(200, 1) : page));
  const media = await extractAll(concat(...pages));
  expect(timesOf(media)).toEqual(allTimes.toSpliced(10, 5));
  expect(messagesOf(media)).toEqual([expect.stringContaining('damaged or missing')]);
});

test('plays the whole pages of a truncated file, and takes a trailing tag for no damage', async () => {
  const bytes = concat(...opusPages());
  const media = await extractAll(bytes.subarray(0, -10));
  expect([timesOf(media), media.seekMap.durationUs]).toEqual([allTimes.slice(0, 35), packetUs(35)]);
  expect(messagesOf(media)).toEqual([expect.stringContaining('truncated')]);
  expect((await extractAll(concat(bytes, 'TAG', new Uint8Array(125)))).warnings).toEqual([]);
});

test('damage behind a right CRC ends in samples or a coded error', async () => {
  const crc32 = crcWith(0x04c1_1db7, 32);
  let state = 1;
  const random = (limit: number) => Math.floor(((state = (state * 48_271) % 0x7fff_ffff) / 0x7fff_ffff) * limit);
  const files = [opus, vorbis, flac].map((bytes) =>
    Buffer.from(bytes)
      .toString('latin1')
      .split(/(?=OggS)/),
  );
  const outcomes = new Set<string>();
  for (let i = 0; i < 300; i++) {
    const pages = files[i % 3]!.map((text) => concat(text));
    const page = pages[random(2) ? random(3) : random(pages.length)]!;
    page[5 + random(Math.min(page.length - 5, 60))] = [0, 0xff, random(256)][random(3)]!;
    new DataView(page.buffer).setUint32(22, crc32(page.fill(0, 22, 26)), true);
    try {
      const extraction = await Extraction.open(concat(...pages));
      extraction.read();
      extraction.seek(random(2_000_000));
      extraction.read();
      outcomes.add('samples');
    } catch (error) {
      outcomes.add((error as { code?: string }).code ?? String(error));
    }
  }
  expect([...outcomes].sort()).toEqual(['container-malformed', 'container-unsupported', 'samples']);
});

test.each([
  ['other serial numbers', concat(vorbis, opus), us(66_151, 44_100)],
  ['one serial number', concat(opus, opus), us(48_777)],
])('a chain with %s plays on, with a new format', async (_, bytes, joinUs) => {
  const media = await extractAll(bytes);
  const [change] = media.tracks[0]!.formatChanges;
  expect(change!.format.codec).toBe('opus');
  expect(samplesOf(media)[change!.sampleIndex]).toMatchObject({
    timeUs: joinUs - us(PRE_SKIP),
    trimStartFrames: PRE_SKIP,
  });
  expect(samplesOf(media).filter(({ trimStartFrames }) => trimStartFrames)).toHaveLength(1);
  expect(media.seekMap.durationUs).toBe(joinUs + us(48_777));
  expect(media.warnings).toEqual([]);
});

test("a later link's tags are timed metadata at its start, and are given again after a seek", async () => {
  const links = ['One', 'Twö'].map((title, i) =>
    concat(...opusPages({ serial: i, tags: comments(Buffer.from(`TITLE=${title}`)) })),
  );
  const parse = await defaultMetadataFormats.find(({ codecs }) => codecs.includes('id3'))!.load();
  const titlesOf = ({ tracks }: ExtractedMedia) =>
    tracks[1]!.samples.map((sample) => [sample.timeUs, JSON.stringify(parse(sample)).match(/One|Twö/)?.[0]]);
  const extraction = await Extraction.open(concat(...links));
  const media = extraction.read();
  const joinUs = us(40 * PACKET_FRAMES - PRE_SKIP - 100);
  expect(media.metadata).toEqual({ title: 'One' });
  expect(titlesOf(media)).toEqual([
    [0, 'One'],
    [joinUs, 'Twö'],
  ]);
  extraction.seek(joinUs + 500_000);
  expect(titlesOf(extraction.read())).toEqual([[joinUs, 'Twö']]);
});

test('a stream of unknown length is live, and never jumps', async () => {
  const extraction = await Extraction.open(opus, { isLengthUnknown: true, chunkSizes: [500] });
  expect(extraction.read(() => true).seekMap).toMatchObject({ durationUs: undefined, isSeekable: false });
  expect(extraction.read().jumps).toEqual([]);
});

describe('a long file of uneven bitrate', () => {
  const count = 6000;
  const sizeOf = (i: number) => (i > 1000 && i < 3000 ? 20 : 500 + (i % 400));
  const bytes = concat(...opusPages({ count, segmentsPerPage: 31, sizeOf }));
  const open = async (input: Uint8Array) => {
    const extraction = await Extraction.open(input, { chunkSizes: [16_384] });
    return { extraction, opened: extraction.read(() => true) };
  };

  test('gets its duration from one look at the end, after its first sound, and reads nothing twice', async () => {
    const { extraction, opened } = await open(bytes);
    expect([samplesOf(opened).length > 0, opened.jumps]).toEqual([true, []]);
    const measured = extraction.read(({ seekMap }) => seekMap.durationUs !== undefined);
    expect(measured.seekMap.durationUs).toBe(us(count * PACKET_FRAMES - PRE_SKIP - 100));
    expect(measured.jumps).toEqual([bytes.length - 65_307, 4 * 16_384]);
    expect(samplesOf(extraction.read())).toHaveLength(count);
  });

  test.each([
    ['has its duration soon', false, 3],
    ['that says it lacks ranges, plays with no look at the end', true, 1],
  ])('in a period %s', async (_, lacksRanges, requestCount) => {
    const create = await oggFormat.load();
    const format = { ...oggFormat, load: async () => (output, input) => create(output, { ...input, lacksRanges }) };
    const rig = await periodRig(bytes, { containerFormats: [format], network: { chunkBytes: 16_384 } });
    await rig.loadTo(10_000_000);
    expect(rig.window().durationUs).toBe(lacksRanges ? undefined : us(count * PACKET_FRAMES - PRE_SKIP - 100));
    expect(rig.network.requests).toHaveLength(requestCount);
  });

  test.each([0, 700, 2000, 3100, 4500, 5999])('seeks to packet %i with its pre-roll', async (index) => {
    const { extraction } = await open(bytes);
    extraction.seek(Math.max(0, packetUs(index)));
    const media = extraction.read();
    const first = count - samplesOf(media).length;
    expect(timesOf(media)).toEqual(samplesOf(media).map(({ data }) => packetUs(data[1]! * 256 + data[2]!)));
    expect(first).toBeLessThanOrEqual(Math.max(0, index - 4));
    const extra = samplesOf(media).slice(0, index - first);
    expect(extra.reduce((sum, { data }) => sum + data.length, 0)).toBeLessThan(256 * 1024);
    expect(media.jumps.length).toBeLessThanOrEqual(8);
    expect(samplesOf(media).at(-1)!.trimEndFrames).toBe(100);
    expect(media.warnings).toEqual([]);
  });

  test('seeks into a link that it has not met, and back', async () => {
    const { extraction, opened } = await open(concat(bytes, vorbis));
    const joinUs = us(count * PACKET_FRAMES - PRE_SKIP - 100);
    expect(opened.seekMap).toMatchObject({ durationUs: undefined, isSeekable: true });
    extraction.seek(joinUs + 500_000);
    const media = extraction.read();
    expect(samplesOf(media).length).toBeLessThan(500);
    expect(media.seekMap.durationUs).toBe(joinUs + us(66_151, 44_100));
    extraction.seek(packetUs(4000));
    const back = extraction.read((read) => samplesOf(read).length > 0);
    expect(back.tracks[0]!.format.codec).toBe('opus');
    expect(timesOf(back)[0]).toBeLessThanOrEqual(packetUs(3996));
  });
});
