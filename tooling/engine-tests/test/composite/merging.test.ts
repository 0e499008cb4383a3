import {
  ClippingMediaSource,
  FilteringMediaSource,
  LoopingMediaSource,
  MaskingMediaSource,
  MergingMediaSource,
  SilenceMediaSource,
  WrappingMediaSource,
} from '@exoweb/exoplayer';
import { recordEvents } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { fake, playerOf, runsOf } from './source-rig';

const pictures = (durationMs, options) => fake('v', durationMs, { types: ['video'], ...options });
const sound = (durationMs, options) => fake('s', durationMs, { types: ['audio'], ...options });

test.each([
  [2000, 3000, false, 'v 0-2000', 's 0-2000', 2000],
  [3000, 2000, false, 'v 0-3000', 's 0-2000', 3000],
  [3000, 2000, true, 'v 0-2000', 's 0-2000', 2000],
])(
  'merges %i ms with %i ms, clipsToShortest: %s',
  async (videoMs, audioMs, clipsToShortest, seen, heard, durationMs) => {
    const sources = [pictures(videoMs), sound(audioMs, { timelineDelayMs: 30 })];
    const { player, video, audio, playUntil } = playerOf(new MergingMediaSource({ sources, clipsToShortest }));
    await playUntil({ state: 'ended' });
    expect([runsOf(video), runsOf(audio), player.durationMs]).toEqual([[seen], [heard], durationMs]);
    expect(player.currentTracks.groups.map(({ id }) => id)).toEqual(['0:0', '1:0']);
  },
);

test('merges period by period, when one source is slow to say how many it has', async () => {
  const window = { periodCount: 2 };
  const sources = [pictures(2000, { window }), sound(2000, { window, timelineDelayMs: 30 })];
  const { player, audio, video, playUntil } = playerOf(new MergingMediaSource({ sources }));
  player.seekTo(600);
  await playUntil({ state: 'ended' });
  expect(runsOf(video)).toEqual(['v 600-1000', 'v 0-1000']);
  expect(runsOf(audio)).toEqual(['s 600-1000', 's 0-1000']);
});

test.each([undefined, 30])('different numbers of periods are an error (known after %s ms)', async (timelineDelayMs) => {
  const sources = [pictures(2000, { window: { periodCount: 2 } }), sound(2000, { timelineDelayMs })];
  const { player, playUntil } = playerOf(new MergingMediaSource({ sources }));
  await playUntil({ error: true });
  expect(player.error).toMatchObject({ code: 'merge-mismatch', message: expect.stringContaining('2, 1') });
});

test('a fast source does not load far ahead of a slow one, and an unselected one does not load', async () => {
  const sources = [pictures(60_000, { loadDelayMs: 500 }), sound(60_000, { loadDelayMs: 1 }), sound(60_000)];
  const { player, clock } = playerOf(new MergingMediaSource({ sources }));
  player.prepare();
  await clock.advance(2750);
  expect(sources.map(({ periods }) => periods[0].bufferedPositionUs)).toEqual([5e6, 6e6, 0]);
  expect(player.bufferedPositionMs).toBe(5000);
});

test('a track of another source is chosen while playing, and the pictures go on undisturbed', async () => {
  const french = fake('f', 2000, { formats: [{ type: 'audio', codec: 'fake-audio', label: 'f', language: 'fr' }] });
  const { player, video, audio, playUntil } = playerOf(new MergingMediaSource({ sources: [fake('a', 2000), french] }));
  await playUntil({ positionMs: 1010 });
  player.setTrackSelectionParameters({ ...player.trackSelectionParameters, preferredAudioLanguages: ['fr'] });
  await playUntil({ state: 'ended' });
  expect([runsOf(video), runsOf(audio)]).toEqual([['a 0-2000'], ['a 0-1040', 'f 1000-2000']]);
  expect(video.calls).not.toContain('resetPosition');
});

test('every source follows one that cannot go where it is asked', async () => {
  class WholeSeconds extends WrappingMediaSource {
    createPeriod(id) {
      const period = super.createPeriod(id);
      const seekTo = period.seekTo.bind(period);
      return Object.assign(period, { seekTo: (positionUs) => seekTo(positionUs - (positionUs % 1e6)) });
    }
  }
  const sources = [pictures(4000), new WholeSeconds({ source: sound(4000) })];
  const { player, video, audio, playUntil, runUntil } = playerOf(new MergingMediaSource({ sources }));
  player.prepare();
  await runUntil({ state: 'ready' });
  player.seekTo(2600);
  await playUntil({ state: 'ended' });
  expect([runsOf(video).at(-1), runsOf(audio).at(-1)]).toEqual(['v 2000-4000', 's 2000-4000']);
});

test('a filter hides the other tracks', async () => {
  const { player, video, audio, playUntil } = playerOf(
    new FilteringMediaSource({ source: fake('a'), trackTypes: ['audio'] }),
  );
  await playUntil({ state: 'ended' });
  expect(player.currentTracks.groups.map(({ type }) => type)).toEqual(['audio']);
  expect([runsOf(video), runsOf(audio)]).toEqual([[], ['a 0-1000']]);
});

test('silence lasts as long as asked, and seeks', async () => {
  const { player, audio, playUntil } = playerOf(new SilenceMediaSource({ durationMs: 5000 }));
  await playUntil({ positionMs: 90 });
  player.seekTo(4500);
  await playUntil({ state: 'ended' });
  expect(runsOf(audio)).toEqual(['pcm-s16 0-100', 'pcm-s16 4500-5000']);
  expect(audio.presented.every(({ sample }) => sample.data.every((byte) => byte === 0))).toBe(true);
  expect(() => new SilenceMediaSource({ durationMs: Infinity })).toThrow(RangeError);
});

test.each([
  ['clipping', (source) => new ClippingMediaSource({ source, endMs: 1000 })],
  ['masking', (source) => new MaskingMediaSource({ source })],
  ['merging', (source) => new MergingMediaSource({ sources: [source, pictures(1000)] })],
  ['filtering', (source) => new FilteringMediaSource({ source, trackTypes: ['audio'] })],
  ['looping', (source) => new LoopingMediaSource({ source, count: 1 })],
])('%s passes a new item on without a break', async (_, wrap) => {
  const silence = new SilenceMediaSource({ durationMs: 1000 });
  const { player, audio, playUntil } = playerOf(wrap(silence));
  await playUntil({ positionMs: 500 });
  const events = recordEvents(player, ['playbackState']);
  player.replaceMediaItem(0, { uri: 'silence:', id: 'renamed' });
  await playUntil({ state: 'ended' });
  expect([player.currentMediaItem.id, silence.mediaItem.id]).toEqual(['renamed', 'renamed']);
  expect(events).toEqual([['playbackState', 'ended']]);
  expect(runsOf(audio)).toEqual(['pcm-s16 0-1000']);
});
