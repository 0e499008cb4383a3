import { TextRenderer } from '@exoweb/exoplayer';
import { defaultSubtitleFormats } from '@exoweb/extractor';
import { CapturingRenderer } from '@exoweb/test-utils';
import { expect, test, vi } from 'vitest';
import { multivariant, SECOND, tsSegments, videoOnly, WRAP } from './build-segments';
import { HlsRig, HOST, vod } from './hls-rig';

const webvtt = defaultSubtitleFormats.find(({ codecs }) => codecs.includes('webvtt'));
const createParser = await webvtt.load();
const stamp = (seconds) => new Date(Math.round(seconds * 1000)).toISOString().slice(11, 23);
const cue = (from, to, text) => `${stamp(from)} --> ${stamp(to)}\n${text}\n\n`;
const header = (ticks, seconds = 0) => `WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:${ticks},LOCAL:${stamp(seconds)}\n\n`;
const BARE = 'WEBVTT\n\n';
const EXPECTED = [
  [400, 'one'],
  [1400, ''],
  [1600, 'two'],
  [1800, ''],
];

/** Each change of the cues, as [position, text]. */
async function watch(uri, files, prepare) {
  const text = new TextRenderer({ subtitleFormats: [{ ...webvtt, load: async () => createParser }] });
  const rig = new HlsRig(uri, { files, renderers: [new CapturingRenderer('video'), text] });
  rig.select({ preferredTextLanguages: ['en'] });
  prepare?.(rig);
  const changes = [];
  rig.player.on('cues', () => {
    changes.push([Math.round(rig.player.currentPositionMs), rig.player.currentCues.map(({ text }) => text).join('|')]);
  });
  // The renderer fetches code of its own, which a FakeClock does not wait for.
  await rig.runUntil({ state: 'ready' });
  await vi.dynamicImportSettled();
  await rig.playOut();
  expect(rig.warnings).toEqual([]);
  return changes;
}

function withSubtitles(from, documents, { lines = ['0.vtt', '1.vtt'], video = ['a0.ts', 'a1.ts'], prepare } = {}) {
  const files = {
    'm.m3u8': multivariant('#EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="t",NAME="t",LANGUAGE="en",URI="t.m3u8"', [
      'v.m3u8',
      'BANDWIDTH=1,CODECS="avc1.4d401e",SUBTITLES="t"',
    ]),
    'v.m3u8': vod(...video),
    't.m3u8': vod(...lines),
    ...tsSegments('a', 2, { ...videoOnly, from }),
    ...tsSegments('b', 1, { ...videoOnly, from: 500 * SECOND }),
    ...Object.fromEntries(documents.map((text, i) => [`${i}.vtt`, text])),
  };
  return watch('m.m3u8', files, prepare);
}

/** The first cue is in both segments. */
const documents = (head, at) => [
  head + cue(at + 0.4, at + 1.4, 'one'),
  head + cue(at + 0.4, at + 1.4, 'one') + cue(at + 1.6, at + 1.8, 'two'),
];

test.each([
  ['a map', 10 * SECOND, header(10 * SECOND), 0],
  ['a map with a local time', 10 * SECOND, header(12 * SECOND, 3600), 3598],
  ['a map from before the wrap', SECOND, header(WRAP - 4 * SECOND), 5],
  ['no map, and times that are timestamps', 10 * SECOND, BARE, 10],
  ['no map, and times from the start', 10 * SECOND, BARE, 0],
  ["no map, and ffmpeg's delay", 1.4 * SECOND, BARE, 0],
])('with %s, cues show at their time, once', async (_, from, head, at) => {
  expect(await withSubtitles(from, documents(head, at))).toEqual(EXPECTED);
});

test('the header and its map may be in an EXT-X-MAP', async () => {
  const lines = ['#EXT-X-MAP:URI="2.vtt"', '0.vtt', '1.vtt'];
  expect(await withSubtitles(10 * SECOND, [...documents('', 3), header(7 * SECOND)], { lines })).toEqual(EXPECTED);
});

test('cues wait for the anchor of pictures that are slow to come', async () => {
  const prepare = (rig) => rig.network.addFault({ uri: `${HOST}a0.ts`, times: 3 });
  expect(await withSubtitles(10 * SECOND, documents(header(9.75 * SECOND), 0.25), { prepare })).toEqual(EXPECTED);
});

test.each([
  ['a map', header(500 * SECOND), 0],
  ['no map, and timestamps', BARE, 500],
  ['no map, and times from the start', BARE, 1],
  ['no map, and times from the discontinuity', BARE, -0.4],
])('after a discontinuity, cues with %s show at their time', async (_, head, at) => {
  const [lines, video] = [
    ['0.vtt', '1.vtt'],
    ['a0.ts', 'b0.ts'],
  ].map(([a, b]) => [a, '#EXT-X-DISCONTINUITY', b]);
  const changes = await withSubtitles(10 * SECOND, ['', head + cue(at + 0.6, at + 0.8, 'two')], { lines, video });
  const startMs = at < 0 ? 1200 : 1600;
  expect(changes).toEqual([
    [startMs, 'two'],
    [startMs + 200, ''],
  ]);
});

test("ffmpeg's subtitles show at their time, once", async () => {
  expect(await watch('hls/webvtt/index.m3u8')).toEqual([
    [400, 'Hello'],
    [2600, ''],
    [3000, 'Goodbye'],
    [3800, ''],
  ]);
});

test('a cue that is only in the segment where it starts shows after a seek into it', async () => {
  const changes = await watch('hls/webvtt/index.m3u8', {}, (rig) => rig.player.seekTo(2300));
  expect(changes.map(([, text]) => text)).toEqual(['Hello', '', 'Goodbye', '']);
});
