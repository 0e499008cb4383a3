import { fakeItem, FakeTimeline, recordEvents, testPlayer } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { EngineRig, media } from './engine-rig';

const ids = ({ presented }) => presented.map(({ mediaItem }) => mediaItem.id).join('');

test.each([0, 1500, 1990])('set at %i ms, it pauses on the last frame, and play() goes on', async (positionMs) => {
  const { player, playUntil, clock, video, audio } = testPlayer([fakeItem('a', 2000), fakeItem('b', 1000)]);
  await playUntil({ positionMs });
  const events = recordEvents(player, ['playWhenReady', 'mediaItemTransition']);
  player.setPauseAtEndOfMediaItems(true);
  await clock.advance(5000);
  expect(player).toMatchObject({ playbackState: 'ready', currentMediaItemIndex: 0, currentPositionMs: 2000 });
  expect([ids(video) + ids(audio), clock.pendingTaskCount]).toEqual([expect.stringMatching(/^a+$/), 0]);
  await playUntil({ state: 'ended' });
  expect(ids(video)).toMatch(/^a+b{25}$/);
  expect(events.map(([, { playWhenReady, reason }]) => [playWhenReady, reason])).toEqual([
    [false, 'end-of-media-item'],
    [true, 'user-request'],
    [undefined, 'auto'],
    [false, 'end-of-media-item'],
  ]);
});

test('it pauses after each repeat, and again after a seek back, but not between periods', async () => {
  const timeline = new FakeTimeline({ durationUs: 2_000_000, periodCount: 2 });
  const { player, playUntil, video } = testPlayer([fakeItem('a', 0, { timeline })]);
  player.setPauseAtEndOfMediaItems(true);
  player.setRepeatMode('one');
  const counts = [];
  for (const seekMs of [undefined, undefined, 1800]) {
    if (seekMs) player.seekTo(seekMs);
    await playUntil(() => !player.playWhenReady);
    counts.push(video.presented.splice(0).length);
  }
  expect(counts).toEqual([50, 50, 5]);
});

test('with real renderers, no frame of either item is lost', async () => {
  const rig = new EngineRig(['h264-mp3.mp4', 'vp9-opus.webm'], { decoder: { decodeTimeMs: 2 } });
  const { player, screen } = rig;
  player.setPauseAtEndOfMediaItems(true);
  await rig.playUntil(() => !player.playWhenReady);
  await rig.clock.advance(1000);
  expect([screen.shown.length, rig.speaker.sounding]).toEqual([media['h264-mp3.mp4'].framesUs.length, undefined]);
  await rig.playUntil({ state: 'ended' });
  expect(screen.shown).toHaveLength(60 + 120);
  await rig.releaseAndCheck();
});
