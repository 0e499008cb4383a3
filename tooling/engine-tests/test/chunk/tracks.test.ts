import { describe, expect, test } from 'vitest';
import { ChunkRig, httpFault, range } from './chunk-rig';

const typesOf = ({ player }) => player.currentTracks.groups.map(({ type }) => type);
const without = (lost) => (formats) => formats.filter(({ type }) => type !== lost);
const textMs = ({ text }) => text.presented.map(({ sample }) => sample.origin.timeUs / 1000);
const WITH_TEXT = { preferredTextLanguages: ['en'] };

describe('where the manifest is wrong', () => {
  test('sound that the media lacks is withdrawn', async () => {
    const rig = new ChunkRig({ durationMs: 4000, mapFormats: without('audio') });
    await rig.playUntil({ state: 'ended' });
    expect(typesOf(rig)).toEqual(['video']);
    expect(rig.shownMs).toEqual(range(0, 4000));
    await rig.releaseAndCheck();
  });

  test('variants that have only sound play as that', async () => {
    const rig = new ChunkRig({ durationMs: 4000, mapFormats: without('video') });
    await rig.playUntil({ state: 'ended' });
    expect(typesOf(rig)).toEqual(['audio']);
    expect(rig.heardMs).toEqual([[0, 4000]]);
    await rig.releaseAndCheck();
  });

  test('sound that starts in a later segment is picked up', async () => {
    const sound = { type: 'audio', codec: 'fake-audio', sampleRate: 48_000, channelCount: 2 };
    const mapFormats = (formats, { index }) => (index >= 2 ? [...formats, sound] : formats);
    const rig = new ChunkRig({ durationMs: 8000, audio: 'none', mapFormats });
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual(range(0, 8000));
    expect(rig.heardMs).toEqual([[4000, 8000]]);
    await rig.releaseAndCheck();
  });

  test('the codec is corrected with no second request', async () => {
    const mapFormats = ([video, ...rest]) => [{ ...video, codec: 'vp8' }, ...rest];
    const rig = new ChunkRig({ durationMs: 4000, mapFormats });
    await rig.runUntil({ state: 'ready' });
    expect(rig.player.currentTracks.groups[0].tracks.map(({ format }) => format.codec)).toEqual(Array(4).fill('vp8'));
    await rig.playUntil({ state: 'ended' });
    expect([...new Set(rig.shownMs)]).toEqual(range(0, 4000));
    expect(rig.loads()).toEqual(['0:0', '0:1']);
    await rig.releaseAndCheck();
  });
});

describe.each([
  ['within the buffer', undefined],
  ['for longer than the buffer', { minBufferMs: 2000, maxBufferMs: 2000 }],
])('a track that is absent %s', (_, buffering) => {
  const lose =
    (lost) =>
    (sample, { type }, { index }) =>
      type === lost && index >= 1 && index <= 3 ? undefined : sample;

  test('leaves the pictures to play on, and its sound comes back in time', async () => {
    const rig = new ChunkRig({ buffering, mapSample: lose('audio') });
    await rig.playUntil({ state: 'ended' });
    expect(rig.shownMs).toEqual(range(0, 12_000));
    expect(rig.heardMs).toEqual([
      [0, 2080],
      [8000, 12_000],
    ]);
    expect(rig.stallCount).toBe(0);
    await rig.releaseAndCheck();
  });

  test('leaves the sound to play on, and its pictures come back in time', async () => {
    const rig = new ChunkRig({ buffering, isReordered: true, mapSample: lose('video') });
    await rig.playUntil({ state: 'ended' });
    expect([...new Set(rig.shownMs)]).toEqual([...range(0, 2000), ...range(8000, 12_000)]);
    expect(rig.heardMs).toEqual([[0, 12_000]]);
    expect(rig.stallCount).toBe(0);
    await rig.releaseAndCheck();
  });
});

test('another language comes in without touching the pictures', async () => {
  const rig = new ChunkRig({ audio: 'separate', audioLanguages: ['en', 'fr'] });
  await rig.playUntil({ positionMs: 5000 });
  expect(rig.loads('audio-fr')).toEqual([]);
  rig.select({ preferredAudioLanguages: ['fr'] });
  await rig.playUntil({ state: 'ended' });
  expect(rig.shownMs).toEqual(range(0, 12_000));
  expect(rig.loads()).toHaveLength(6);
  expect(rig.loads('audio-fr')).toEqual(['0:2', '0:3', '0:4', '0:5']);
  expect(rig.heardMs.at(-1)[0]).toBeLessThan(5300);
  expect(rig.speaker.heard(1).at(-1)).toBe(2);
  await rig.releaseAndCheck();
});

test.each([
  ['audio', 'muxed'],
  ['audio', 'separate'],
  ['video', 'muxed'],
])('%s can be turned off and on again, with %s sound', async (type, audio) => {
  const rig = new ChunkRig({ audio });
  await rig.playUntil({ positionMs: 3100 });
  rig.select({ disabledTrackTypes: [type] });
  await rig.playUntil({ positionMs: 7100 });
  rig.select({ disabledTrackTypes: [] });
  await rig.playUntil({ state: 'ended' });
  expect(rig.shownMs).toEqual(type === 'audio' ? range(0, 12_000) : [...range(0, 3100), ...range(7000, 12_000)]);
  expect(rig.heardMs).toHaveLength(type === 'audio' ? 2 : 1);
  expect(rig.heardMs.at(-1)[0]).toBeLessThan(7400);
  expect([rig.loads().length, rig.stallCount]).toEqual([6, 0]);
  await rig.releaseAndCheck();
});

describe('subtitles', () => {
  test('are loaded only once selected, from the position, and only so far ahead', async () => {
    const rig = new ChunkRig({ hasText: true, durationMs: 100_000, bitsPerSecond: 1e9, ladder: [1e5] });
    await rig.playUntil({ positionMs: 4500 });
    expect(rig.loads('text')).toEqual([]);
    rig.select(WITH_TEXT);
    await rig.playUntil({ positionMs: 7500 });
    expect(textMs(rig)).toEqual([4000, 5000, 6000, 7000]);
    expect([rig.loads('text')[0], rig.loads('text').at(-1)]).toEqual(['0:2', '0:18']);
    expect(rig.stallCount).toBe(0);
    await rig.releaseAndCheck();
  });

  test.each([
    [
      'one segment is missing',
      ({ index }) => index === 1 && httpFault(404),
      [0, 1000, ...range(4000, 12_000, 1000)],
      1,
    ],
    ['all are missing', () => httpFault(404), [], 4],
    ['the server hangs', () => ({ error: 'stall' }), [], 0],
  ])('do not disturb playback when %s', async (_, fail, cuesMs, warningCount) => {
    const rig = new ChunkRig({ hasText: true, getFault: (segment) => segment.streamId === 'text' && fail(segment) });
    rig.select(WITH_TEXT);
    await rig.expectFlawless();
    expect(textMs(rig)).toEqual(cuesMs);
    expect(rig.warnings).toHaveLength(warningCount);
  });
});
