import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction } from '@exoweb/test-utils';
import { MatroskaId as Id } from '@exoweb/webm-parser';
import { describe, expect, test } from 'vitest';
import { jpeg, SVG } from '../tags/build-pictures';
import {
  block,
  cluster,
  concat,
  element,
  file,
  info,
  int,
  KEY,
  seekHead,
  SEGMENT_OFFSET,
  text,
  times,
  tracks,
  videoTrack,
} from './build-matroska';

const TRACKS = tracks(videoTrack('V_VP8'));
const tag = (targets, values) =>
  element(
    Id.Tag,
    element(Id.Targets, ...targets),
    ...Object.entries(values).map(([name, value]) =>
      element(Id.SimpleTag, text(Id.TagName, name), text(Id.TagString, value)),
    ),
  );
const atom = (title, startMs, ...fields) =>
  element(
    Id.ChapterAtom,
    int(Id.ChapterTimeStart, startMs * 1e6),
    element(Id.ChapterDisplay, text(Id.ChapString, title)),
    ...fields,
  );
const attached = (name, data) => element(Id.AttachedFile, text(Id.FileName, name), element(Id.FileData, data));
const metadataOf = async (...elements) =>
  (await extractAll(file(info(), TRACKS, ...elements, cluster(1000, block(1, 0))))).metadata;

test("ffmpeg's tags, chapters and cover come through", async () => {
  expect((await extractAll(readFixture('tagged/subtitles.mkv'))).metadata).toEqual({
    title: 'Tône',
    artist: 'Exoweb',
    albumTitle: 'Fixtures',
    artwork: { mimeType: 'image/png', data: expect.any(Uint8Array) },
    chapters: [
      { title: 'One', startMs: 0, endMs: 400 },
      { title: 'Twö', startMs: 400, endMs: 900 },
    ],
  });
});

test("a title names the album if there is a song's, and tags of a chapter or a track's label are not the file's", async () => {
  const level = (value) => int(Id.TargetTypeValue, value);
  const others = [
    tag([level(30), int(Id.TagChapterUID, 7)], { TITLE: 'No' }),
    tag([int(Id.TagTrackUID, 7)], { TITLE: 'No' }),
  ];
  const work = tag([], { TITLE: 'Work', ARTIST: 'Band' });
  expect(await metadataOf(element(Id.Tags, ...others, work))).toEqual({ title: 'Work', artist: 'Band' });
  expect(
    await metadataOf(element(Id.Tags, work), element(Id.Tags, tag([level(30)], { TITLE: 'Song', ARTIST: 'Guest' }))),
  ).toEqual({ title: 'Song', artist: 'Guest', albumTitle: 'Work' });
});

test("chapters are the default edition's visible ones, nested too, counted from the first block", async () => {
  const edition = element(
    Id.EditionEntry,
    int(Id.EditionFlagDefault, 1),
    atom('Act', 1000, atom('Scene', 1500)),
    atom('Hidden', 3000, int(Id.ChapterFlagHidden, 1), atom('Shown', 4000)),
    atom('Off', 5000, int(Id.ChapterFlagEnabled, 0), atom('Off too', 6000)),
  );
  expect(
    (await metadataOf(element(Id.Chapters, element(Id.EditionEntry, atom('Other', 0)), edition))).chapters,
  ).toEqual([
    { title: 'Act', startMs: 0, endMs: 500 },
    { title: 'Scene', startMs: 500, endMs: 3000 },
    { title: 'Shown', startMs: 3000 },
  ]);
});

test('chapters that nest too deep, and damaged tags, are left out', async () => {
  const deep = Array.from({ length: 20 }).reduce((inner) => atom('A', 0, inner), []);
  const metadata = await metadataOf(element(Id.Chapters, element(Id.EditionEntry, deep)), element(Id.Tags, [0, 0]));
  expect([Object.keys(metadata), metadata.chapters.length]).toEqual([['chapters'], 8]);
});

test('the cover is the raster image with the best name', async () => {
  const files = [
    attached('sign.jpg', jpeg(10)),
    attached('cover.svg', SVG),
    attached('small_cover.jpg', jpeg(20)),
    attached('Cover.png', jpeg(30)),
  ];
  expect((await metadataOf(element(Id.Attachments, ...files))).artwork).toEqual({
    mimeType: 'image/jpeg',
    data: jpeg(30),
  });
});

describe('what lies after the Clusters', () => {
  const clusters = concat(
    ...Array.from({ length: 20 }, (_, i) => cluster(i * 1000, block(1, 0, KEY, new Uint8Array(20_000)))),
  );
  const font = attached('font.ttf', new Uint8Array(300_000));
  const tail = [
    [Id.Tags, element(Id.Tags, tag([], { ARTIST: 'Band' }))],
    [Id.Chapters, element(Id.Chapters, element(Id.EditionEntry, atom('One', 0)))],
    [Id.Attachments, element(Id.Attachments, font, attached('cover.jpg', jpeg(30)))],
  ];
  const head = (position) => concat(seekHead([Id.SeekHead, position]), info(), TRACKS);
  const start = head(0).length + clusters.length;
  let position = start + seekHead(...tail.map(([id]) => [id, 0])).length;
  const second = seekHead(...tail.map(([id, { length }]) => [id, (position += length) - length]));
  const bytes = file(head(start), clusters, second, ...tail.map(([, data]) => data));
  const expected = {
    artist: 'Band',
    chapters: [{ title: 'One', startMs: 0 }],
    artwork: { mimeType: 'image/jpeg', data: jpeg(30) },
  };

  test('is fetched in one trip after five seconds of media, without the font', async () => {
    const extraction = await Extraction.open(bytes, { chunkSizes: [4096] });
    const media = extraction.read(({ metadata }) => metadata.artwork !== undefined);
    expect([media.metadata, media.tracks[0].samples.length]).toEqual([expected, 6]);
    expect(media.jumps).toEqual([
      SEGMENT_OFFSET + start,
      bytes.length - attached('cover.jpg', jpeg(30)).length,
      30 * 4096,
    ]);
    expect(times(extraction.read().tracks[0])).toEqual(Array.from({ length: 20 }, (_, i) => i * 1e6));
  });

  test('is read in its turn where a jump would be costly', async () => {
    const media = await extractAll(bytes, { chunkSizes: [4096], isLengthUnknown: true });
    expect([media.metadata, media.jumps]).toEqual([expected, []]);
  });
});
