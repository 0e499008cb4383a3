import { defaultSubtitleFormats } from '@exoweb/extractor';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import {
  box,
  editList,
  file,
  FTYP,
  fullBox,
  MEDIA_START,
  moov,
  table,
  text,
  trak,
  u16,
  u32,
  u8,
  zeros,
} from './build-mp4';
import { readToPicture } from './first-picture';

const tx3g = (words) => file(u16(Buffer.byteLength(words)), Buffer.from(words));
const TX3G = box('tx3g', zeros(38));
const cuesOf = ({ samples }) =>
  samples.map(({ timeUs, durationUs, data }) => [
    timeUs / 1000,
    durationUs / 1000,
    Buffer.from(data.subarray(2)).toString(),
  ]);

/** Each track has `samples` of a duration and data. `order` sorts them in the file, given track number and time. */
function layOut(tracks, order = (i) => i) {
  const items = tracks.flatMap(({ samples }, i) => {
    let time = 0;
    return samples.map(([duration, data]) => ({ i, duration, data, rank: order(i, (time += duration) - duration) }));
  });
  const stored = items.toSorted((a, b) => a.rank - b.rank);
  stored.reduce((position, item) => (item.position = position) + item.data.length, MEDIA_START);
  const traks = tracks.map((track, i) => {
    const own = items.filter((item) => item.i === i);
    const column = (type, pick) => table(type, own.map(pick));
    const tables = [
      column('stts', ({ duration }) => [1, duration]),
      table('stsc', [[1, 1, 1]]),
      fullBox('stsz', 0, 0, u32(0, own.length, ...own.map(({ data }) => data.length))),
      column('stco', ({ position }) => position),
    ];
    return trak({ id: i + 1, tables, ...track });
  });
  return file(
    FTYP,
    box(
      'mdat',
      stored.map(({ data }) => data),
    ),
    moov(traks),
  );
}

const video = (seconds, size = 10) => ({ samples: new Array(seconds).fill([1000, zeros(size)]) });
const subtitles = (cues) => ({ type: 'sbtl', entries: [TX3G], samples: cues.map(([ms, words]) => [ms, tx3g(words)]) });

describe.each(['subtitled.mp4', 'subtitled.mov', 'subtitled-fragmented.mp4'])("ffmpeg's %s", (name) => {
  const bytes = readFixture(`mp4/${name}`);
  for (const contract of extractorContract(bytes, { mutationCount: 30 }).slice(2)) test(contract.name, contract.run);

  test('has its cues, chapters and tags, and no chapter track', async () => {
    const { tracks, metadata, warnings } = await extractAll(bytes);
    expect(tracks.map(({ format }) => format.type)).toEqual(['video', 'text']);
    expect(tracks[1].format).toMatchObject({ codec: 'tx3g', language: 'fra' });
    expect(tracks[1].format.isForced).toBe(name === 'subtitled.mp4' || undefined);
    expect(cuesOf(tracks[1])).toEqual([
      [100, 300, 'One'],
      [600, 2100, 'Two é'],
    ]);
    const chapters = [
      { title: 'Start', startMs: 0, endMs: 1200 },
      { title: 'Fin é', startMs: 1200 },
    ];
    expect([metadata, warnings]).toEqual([{ title: 'Tïtle', artist: 'Artist', albumTitle: 'Album', chapters }, []]);
  });
});

describe('kinds of track', () => {
  const trackOf = async (type, entry, samples, edits) =>
    (await extractAll(layOut([video(2), { type, entries: [entry], samples, edits }]))).tracks[1];

  test('tx3g has its entry, forced flag, label and roles', async () => {
    const kind = (scheme, value) => fullBox('kind', 0, 0, text(`${scheme}\0${value}\0`));
    const udta = box(
      'udta',
      box('name', text('Signs')),
      kind('urn:mpeg:dash:role:2011', 'commentary'),
      kind('about:html-kind', 'captions'),
      kind('urn:other', 'x'),
    );
    const { format } = await trackOf('text', box('tx3g', zeros(8), u8(0xc0, 0, 0, 7)), [[1, tx3g('a')]], udta);
    const description = Uint8Array.of(0xc0, 0, 0, 7);
    expect(format).toMatchObject({ description, isForced: true, label: 'Signs', roles: ['commentary', 'caption'] });
  });

  test('wvtt has its header, and no empty samples', async () => {
    const cue = box('vttc', box('payl', text('Hi')));
    const entry = box('wvtt', zeros(8), box('vttC', text('WEBVTT')));
    const { format, samples } = await trackOf('text', entry, [
      [300, box('vtte')],
      [200, cue],
    ]);
    expect(format).toMatchObject({ codec: 'wvtt', description: file(text('WEBVTT')) });
    expect(samples).toEqual([{ timeUs: 300_000, durationUs: 200_000, isKeyframe: true, data: file(cue) }]);
  });

  test('TTML keeps to the media timeline under an edit, and has its images', async () => {
    const images = [1, 2].map((number) => file(text('\x89PNG\r\n\x1a\n'), u8(number, 0x89)));
    const document = text(
      '<tt xmlns="http://www.w3.org/ns/ttml" xmlns:s="http://www.smpte-ra.org/schemas/2052-1/2010/smpte-tt"><head></head>' +
        '<body><div begin="5.2s" end="5.7s" s:backgroundImage="urn:mpeg:14496-30:subs:2"/></body></tt>',
    );
    const stored = [
      [5000, text('<tt/>')],
      [1000, file(document, images)],
    ];
    const { format, samples } = await trackOf('subt', box('stpp', zeros(11)), stored, editList([1000, 5000]));
    expect(samples.at(-1)).toMatchObject({ timeUs: 0, durationUs: 1_000_000, documentTimeUs: 5_000_000 });
    const createParser = await defaultSubtitleFormats.find(({ codecs }) => codecs.includes(format.codec)).load();
    expect(createParser(format, expect.unreachable).parse(samples.at(-1))).toMatchObject([
      { startUs: 200_000, endUs: 700_000, cues: [{ image: { data: images[1] } }] },
    ]);
  });

  test('c608 gives triplets for both fields', async () => {
    const sample = file(box('cdat', u8(1, 2, 3, 4)), box('cdt2', u8(5, 6, 7)));
    const { format, samples } = await trackOf('clcp', box('c608', zeros(8)), [[100, sample]]);
    expect([format.codec, ...samples[0].data]).toEqual(['cea-608', 0xfc, 1, 2, 0xfc, 3, 4, 0xfd, 5, 6]);
  });

  test('camm is camera motion, and other metadata is passed over', async () => {
    expect(await trackOf('meta', box('camm', zeros(8)), [[100, zeros(16)]])).toMatchObject({
      format: { type: 'camera-motion', codec: 'camm' },
      samples: [{ timeUs: 0, data: file(zeros(16)) }],
    });
    expect(await trackOf('meta', box('mebx', zeros(8)), [[100, zeros(16)]])).toBeUndefined();
  });

  test('text does not lengthen the film, but has a duration alone', async () => {
    const long = subtitles([[9000, 'a']]);
    expect((await extractAll(layOut([video(2), long]))).seekMap.durationUs).toBe(2_000_000);
    expect((await extractAll(layOut([long]))).seekMap.durationUs).toBe(9_000_000);
  });
});

describe('in a large file', () => {
  const film = video(40, 100_000);
  const byTime = (i, time) => time + i / 10;
  const everySecond = subtitles(Array.from({ length: 40 }, (_, i) => [1000, `Cue ${i}`]));
  const open = (bytes) => Extraction.open(bytes, { chunkSizes: [16_384] });
  const hasSample = (i) => (media) => media.tracks[i].samples.length > 0;

  test('interleaved text costs no request', async () => {
    const { tracks, jumps } = (await open(layOut([film, everySecond], byTime))).read();
    // To the moov box and back.
    expect([tracks[1].samples.length, jumps.length]).toEqual([40, 2]);
  });

  test.each([
    ['end', (i) => i],
    ['start', (i) => -i],
  ])('text that is all at the %s costs one detour, after the picture', async (_, order) => {
    const extraction = await open(layOut([film, everySecond, everySecond], order));
    expect(extraction.read(hasSample(0)).jumps).toHaveLength(2);
    extraction.seek(10_500_000);
    expect(extraction.read(hasSample(0)).jumps).toEqual([]);
    expect(extraction.read(hasSample(2)).tracks[0].samples.length).toBeLessThanOrEqual(3);
    const { tracks, jumps } = extraction.read();
    expect([cuesOf(tracks[1])[0], tracks[2].samples.length, jumps.length]).toEqual([[10_000, 1000, 'Cue 10'], 30, 2]);
  });

  test('a seek into a long cue fetches it after the picture, and a seek into a gap fetches nothing', async () => {
    const cues = subtitles([
      [15_000, 'Long'],
      [20_000, ''],
      [1000, 'Last'],
    ]);
    const extraction = await open(layOut([film, cues], byTime));
    extraction.read(hasSample(0));
    extraction.seek(12_000_000);
    expect(readToPicture(extraction)).toEqual({ startMs: 12_000, jumpCount: 0 });
    const { tracks, jumps } = extraction.read(hasSample(1));
    expect([cuesOf(tracks[1]), tracks[0].samples.length, jumps.length]).toEqual([[[0, 15_000, 'Long']], 1, 2]);
    extraction.seek(30_000_000);
    const rest = extraction.read();
    expect([cuesOf(rest.tracks[1]), rest.jumps]).toEqual([[[35_000, 1000, 'Last']], []]);
  });

  test('scattered chapter titles come a few requests at a time, after the picture, even across a seek', async () => {
    const titles = Array.from({ length: 10 }, (_, i) => `Part ${i}`);
    const chapters = { ...subtitles(titles.map((title) => [4000, title])), entries: [box('text', zeros(8))] };
    const extraction = await open(layOut([{ ...film, edits: box('tref', box('chap', u32(2))) }, chapters], byTime));
    const first = extraction.read(hasSample(0));
    expect([first.jumps.length, first.metadata.chapters[1]]).toEqual([2, { startMs: 4000, endMs: 8000 }]);
    extraction.seek(20_000_000);
    expect(extraction.read(({ tracks }) => tracks[0].samples.length > 1).jumps.length).toBeLessThanOrEqual(4);
    const { tracks, metadata } = extraction.read(({ metadata }) => metadata.chapters[0].title);
    expect([tracks.length, metadata.chapters.map(({ title }) => title)]).toEqual([1, titles]);
    expect(tracks[0].samples.length).toBeLessThan(10);
  });
});

describe('tags', () => {
  const data = (type, bytes) => box('data', u32(type, 0), bytes);
  const metadataOf = async (...boxes) => {
    const bytes = Buffer.from(layOut([video(1)]));
    const at = bytes.indexOf('moov') - 4;
    return (await extractAll(file(bytes.subarray(0, at), box('moov', bytes.subarray(at + 8), boxes)))).metadata;
  };

  test('artwork is typed by its bytes, and is never SVG', async () => {
    const withCover = (bytes) =>
      metadataOf(box('udta', fullBox('meta', 0, 0, box('ilst', box('covr', data(14, bytes))))));
    const jpeg = Uint8Array.of(0xff, 0xd8, 0xff, 1);
    expect(await withCover(jpeg)).toEqual({ artwork: { data: jpeg, mimeType: 'image/jpeg' } });
    expect(await withCover(text('<svg/>'))).toEqual({});
  });

  test('mdta keys', async () => {
    const keys = fullBox(
      'keys',
      0,
      0,
      u32(2),
      box('mdta', text('com.apple.quicktime.title')),
      box('mdta', text('album')),
    );
    const ilst = box('ilst', box('\0\0\0\x02', data(2, u16(0x41, 0xe9))), box('\0\0\0\x01', data(1, text('T'))));
    expect(await metadataOf(box('meta', keys, ilst))).toEqual({ title: 'T', albumTitle: 'Aé' });
  });

  test('3GPP and Macintosh user data', async () => {
    const asset = (type, bytes) => fullBox(type, 0, 0, u16(0x55c4), bytes);
    const udta = box(
      'udta',
      asset('titl', text('T\0')),
      asset('albm', u16(0xfeff, 0x416, 0)),
      box('©ART', u16(2, 0), u8(0x41, 0x8e)),
    );
    expect(await metadataOf(udta)).toEqual({ title: 'T', artist: 'Aé', albumTitle: 'Ж' });
  });
});
