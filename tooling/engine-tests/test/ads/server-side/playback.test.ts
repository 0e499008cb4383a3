import { ClippingMediaSource } from '@exoweb/exoplayer';
import { ServerSideAdInsertionMediaSource } from '@exoweb/exoplayer/ads';
import { fakeAudioFormat, FakeTimeline, fakeVideoFormat } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { fake, playerOf, runsOf } from '../../composite/source-rig';
import { adBreak, recordParts } from './stitched-rig';

/** A player of a 10 s stream with breaks in it. */
function stitched(breaks, { times = 1, stream = fake('s', 10_000), ...options } = {}) {
  const events = [];
  const onAdEvent = (event) => events.push(event);
  const source = new ServerSideAdInsertionMediaSource({ source: stream, breaks, onAdEvent, ...options });
  const rig = playerOf(...Array(times).fill(source));
  const { player } = rig;
  const warnings = [];
  player.on('warning', (warning) => warnings.push(warning));
  return {
    ...rig,
    source,
    stream,
    events,
    warnings,
    parts: recordParts(player),
    told: () => events.filter(({ type }) => type !== 'progress').map((e) => `${e.type} ${e.groupId}${e.indexInGroup}`),
    getGroups: (index = 0) => player.currentTimeline.getPeriod(index).adPlaybackState.groups,
    async playInto(id, positionMs) {
      await rig.playUntil(() => player.currentAdGroup?.id === id);
      await rig.runUntil({ positionMs });
    },
  };
}

const ROLLS = [adBreak('pre', 0, 1000), adBreak('mid', 4000, 1000, 1000), adBreak('post', 9000, 1000)];
const MID = adBreak('mid', 4000, { durationMs: 2000, skipOffsetMs: 200 });

test('pre-, mid- and post-rolls play from one period, and time counts only the content', async () => {
  const { player, playUntil, playInto, video, parts, stream, told, getGroups } = stitched(ROLLS);
  await playInto('mid', 400);
  expect([player.contentPositionMs, player.contentDurationMs, player.durationMs]).toEqual([3000, 6000, 1000]);
  expect(getGroups().map(({ timeUs }) => timeUs)).toEqual([0, 3e6, 6e6]);
  await playUntil({ state: 'ended' });
  expect(parts.slice(0, 6)).toEqual(['pre0', 'content', 'mid0', 'mid1', 'content', 'post0']);
  expect(runsOf(video)).toEqual(['s 0-10000']);
  expect(stream.createdPeriodIds).toHaveLength(1);
  expect(told()).toEqual(['pre0', 'mid0', 'mid1', 'post0'].flatMap((ad) => [`start ${ad}`, `complete ${ad}`]));
  expect(getGroups().flatMap(({ ads }) => ads.map(({ state }) => state))).toEqual(Array(4).fill('played'));
});

describe('seeking', () => {
  test.each([1000, 7000])('over an unplayed break plays it, then lands where asked (from %i)', async (bufferMs) => {
    const { player, playUntil, video, parts } = stitched([MID], {
      stream: fake('s', 10_000, { loadDelayMs: 1e6 / bufferMs }),
    });
    await playUntil({ positionMs: 500 });
    player.seekTo(6000);
    await playUntil({ state: 'ended' });
    expect(runsOf(video).slice(1)).toEqual(['s 4000-6000', 's 8000-10000']);
    expect(parts).toEqual(['content', 'mid0', 'content']);
  });

  test('over a played break keeps what is loaded, and playing up to it shows it again with no tracking', async () => {
    const { player, playUntil, video, parts, stream, told } = stitched([MID]);
    await playUntil({ positionMs: 5000 });
    player.seekTo(1000);
    await playUntil({ positionMs: 1500 });
    player.seekTo(5000);
    await playUntil({ positionMs: 5500 });
    player.seekTo(3000);
    await playUntil({ state: 'ended' });
    expect(runsOf(video).slice(1)).toEqual(['s 1000-1520', 's 7000-7520', 's 3000-10000']);
    expect(parts).toEqual(['content', 'mid0', 'content', 'mid0', 'content']);
    expect([told(), stream.createdPeriodIds.length]).toEqual([['start mid0', 'complete mid0'], 1]);
  });

  test('over a break that allows it leaves it unplayed', async () => {
    const { player, playUntil, video, told } = stitched([{ ...MID, mayBeSoughtOver: true }]);
    player.seekTo(6000);
    await playUntil({ state: 'ended' });
    expect([runsOf(video), told()]).toEqual([['s 8000-10000'], []]);
  });

  test('to a keyframe never crosses into a break', async () => {
    const { player, playUntil } = stitched([adBreak('a', 500, 1000)]);
    await playUntil({ positionMs: 2000 });
    player.setSeekParameters({ toleranceBeforeMs: Infinity, toleranceAfterMs: 0 });
    const landings = [2400, 700].map((positionMs) => (player.seekTo(positionMs), player.currentPositionMs));
    expect(landings).toEqual([2000, 700]);
  });
});

test('an ad is skipped within the buffer, also when it plays again', async () => {
  const { player, playUntil, playInto, video, stream, told } = stitched([MID]);
  await playInto('mid', 500);
  player.skipAd();
  await playUntil({ positionMs: 5000 });
  player.seekTo(3000);
  await playInto('mid', 500);
  player.skipAd();
  await playUntil({ state: 'ended' });
  expect(runsOf(video)).toEqual(['s 0-4520', 's 6000-7040', 's 3000-4520', 's 6000-10000']);
  expect([told(), stream.createdPeriodIds.length]).toEqual([['start mid0', 'skip mid0'], 1]);
});

test('the listener hears of pauses, muting, clicks and progress, with the ad as the app gave it', async () => {
  const ad = { durationMs: 2000, id: 'x', clickThroughUri: 'https://shop.test/' };
  const { player, clock, playUntil, playInto, events, told } = stitched([adBreak('a', 1000, ad)]);
  await playInto('a', 500);
  for (const act of [() => player.pause(), () => player.setMuted(true), () => player.reportAdClick()]) {
    act();
    await clock.advance(10);
  }
  await playUntil({ state: 'ended' });
  expect(told()).toEqual(['start', 'pause', 'mute', 'click', 'resume', 'complete'].map((type) => `${type} a0`));
  expect(events.find(({ type }) => type === 'click')).toMatchObject({ ad, positionUs: 500_000, durationUs: 2e6 });
  expect(new Set(events.map(({ positionUs }) => Math.floor(positionUs / 500_000)))).toEqual(new Set([0, 1, 2, 3, 4]));
});

test('a change of tracks in a break holds for the rest of the stream, and leaves the pictures alone', async () => {
  const formats = [
    fakeVideoFormat,
    ...['en', 'fr'].map((language) => ({ ...fakeAudioFormat, language, label: language })),
  ];
  const { player, playUntil, playInto, video, audio, stream } = stitched(ROLLS, {
    stream: fake('s', 10_000, { formats }),
  });
  await playInto('mid', 900);
  player.setTrackSelectionParameters({ preferredAudioLanguages: ['fr'] });
  await playUntil({ state: 'ended' });
  expect(runsOf(audio)).toEqual(['en 0-4920', 'fr 4880-10000']);
  expect([runsOf(video).length, video.calls, stream.createdPeriodIds.length]).toEqual([
    1,
    ['enable', 'start', 'stop'],
    1,
  ]);
});

test.each([
  ['repeats', { times: 1 }, 'one'],
  ['is in the playlist twice', { times: 2 }, 'off'],
])('a stream that %s plays whole each time, and is tracked once', async (_, options, repeatMode) => {
  const { player, playUntil, video, parts, told } = stitched(ROLLS, options);
  player.setRepeatMode(repeatMode);
  await playUntil(() => video.presented.length >= 500);
  expect(runsOf(video).slice(0, 2)).toEqual(['s 0-10000', 's 0-10000']);
  expect(parts.filter((part) => part !== 'content').slice(4, 8)).toEqual(['pre0', 'mid0', 'mid1', 'post0']);
  expect(told()).toHaveLength(8);
});

test('after a stop in an ad, playback goes on in it', async () => {
  const { player, playUntil, playInto, video, told, stream } = stitched([MID]);
  await playInto('mid', 1000);
  player.stop();
  expect(stream.isReleased).toBe(true);
  await playUntil({ state: 'ended' });
  expect(runsOf(video)).toEqual(['s 0-5040', 's 5000-10000']);
  expect(told()).toEqual(['start mid0', 'complete mid0']);
});

test('breaks are shared out among periods, and an ad that misses an edge by a little is fitted to it', async () => {
  const stream = fake('s', 8000, { window: { periodCount: 4 } });
  const rig = stitched([adBreak('a', 2010, 1980, 1010), adBreak('b', 5500, 1000)], { stream });
  await rig.playUntil({ state: 'ended' });
  const layout = [0, 1, 2, 3].map((index) => rig.getGroups(index).map((g) => [g.id, g.timeUs, g.ads[0].durationUs]));
  expect(layout).toEqual([
    [],
    [['a', 0, 2e6]],
    [
      ['a', 0, 1e6],
      ['b', 5e5, 5e5],
    ],
    [['b', 0, 5e5]],
  ]);
  expect(rig.player.contentDurationMs).toBe(4000);
  expect(runsOf(rig.video)).toEqual(Array(4).fill('s 0-2000'));
  expect(rig.told()).toEqual(['a0', 'a1', 'b0'].flatMap((ad) => [`start ${ad}`, `complete ${ad}`]));
});

test('a seek over a break that is a period of its own plays it first', async () => {
  const rig = stitched([adBreak('a', 2000, 2000)], { stream: fake('s', 6000, { window: { periodCount: 3 } }) });
  await rig.playUntil({ positionMs: 500 });
  rig.player.seekTo(3000);
  await rig.playUntil({ state: 'ended' });
  expect([rig.parts, runsOf(rig.video).slice(1)]).toEqual([
    ['content', 'a0', 'content'],
    ['s 0-2000', 's 1000-2000'],
  ]);
});

describe('updates', () => {
  const expectUndisturbed = async ({ playUntil, video, stream }) => {
    await playUntil({ state: 'ended' });
    expect([runsOf(video), video.calls]).toEqual([['s 0-10000'], ['enable', 'start', 'stop']]);
    expect(stream.createdPeriodIds).toHaveLength(1);
  };

  test('a break that is added around the position is entered there', async () => {
    const rig = stitched([]);
    await rig.playUntil({ positionMs: 3500 });
    rig.source.setBreaks([adBreak('a', 2000, 1000, 2000)]);
    await rig.clock.advance(100);
    const { currentAdIndexInAdGroup, currentPositionMs, contentPositionMs } = rig.player;
    expect([currentAdIndexInAdGroup, currentPositionMs, contentPositionMs]).toEqual([1, 600, 2000]);
    await expectUndisturbed(rig);
    expect(rig.told()).toEqual(['start a1', 'complete a1']);
  });

  test('an ad that is cut to behind the position is left there', async () => {
    const rig = stitched([MID]);
    await rig.playInto('mid', 1500);
    rig.source.setBreaks([adBreak('mid', 4000, 1000)]);
    await rig.clock.advance(100);
    expect([rig.player.isPlayingAd, rig.player.currentPositionMs]).toEqual([false, 4600]);
    await expectUndisturbed(rig);
  });

  test('later periods are not loaded again', async () => {
    const rig = stitched([], { stream: fake('s', 9000, { window: { periodCount: 3 } }) });
    await rig.playUntil({ positionMs: 500 });
    expect(rig.stream.createdPeriodIds).toHaveLength(3);
    rig.source.setBreaks([adBreak('a', 2000, 1000, 3000)]);
    await rig.playUntil({ state: 'ended' });
    expect([runsOf(rig.video), rig.stream.createdPeriodIds.length]).toEqual([Array(3).fill('s 0-3000'), 3]);
    expect(rig.told()).toEqual(['start a0', 'complete a0', 'start a1', 'complete a1']);
  });

  test('a break over the place of the last seek is refused', async () => {
    const rig = stitched([]);
    rig.player.seekTo(3000);
    await rig.playUntil({ positionMs: 3500 });
    expect(() => rig.source.setBreaks([adBreak('a', 2000, 3000)])).toThrow(/over the place/);
  });

  test('one that contradicts what has played is refused, and changes nothing', async () => {
    const rig = stitched([MID]);
    const refused = (breaks, reason) => expect(() => rig.source.setBreaks(breaks)).toThrow(reason);
    await rig.playInto('mid', 500);
    refused([], /ad-breaks-invalid: the ad that is playing, in the break "mid", cannot be moved or removed/);
    refused([{ ...MID, startMs: 4200 }], /cannot be moved/);
    refused([adBreak('a', 1000, 500), MID], /behind the position/);
    await rig.runUntil({ positionMs: 6000 });
    for (const breaks of [[], [adBreak('mid', 4000, 2500)], [MID, adBreak('a', 6500, 500)]]) refused(breaks, /behind/);
    await expectUndisturbed(rig);
  });

  test('the callback gives breaks for each timeline, and what it throws is a warning', async () => {
    const onStreamTimeline = (timeline) => {
      if (timeline.getWindow(0).durationUs > 10e6) throw new Error('no tracking data');
      return [MID];
    };
    const rig = stitched(undefined, { onStreamTimeline });
    await rig.playUntil({ positionMs: 100 });
    rig.stream.setTimeline(new FakeTimeline({ uid: 's', durationUs: 11e6 }));
    await rig.playUntil({ state: 'ended' });
    expect([rig.parts, rig.player.durationMs]).toEqual([['content', 'mid0', 'content'], 9000]);
    expect(rig.warnings.map(({ message }) => message)).toEqual([expect.stringContaining('no tracking data')]);
  });
});

test.each([
  [{}, /list/],
  [[null], /list/],
  [[MID, MID], /id of its own/],
  [[adBreak('a', NaN, 1)], /startMs/],
  [[adBreak('a', '5', 1)], /startMs/],
  [[adBreak('a', 0, 0)], /durationMs/],
  [[adBreak('a', 0, Infinity)], /durationMs/],
  [[adBreak('a', 0, { durationMs: 1, skipOffsetMs: -1 })], /skipOffsetMs/],
  [[MID, adBreak('a', 5000, 1)], /"mid" and "a" overlap/],
])('malformed breaks are refused: %j', (breaks, reason) => {
  expect(() => new ServerSideAdInsertionMediaSource({ source: fake('s'), breaks })).toThrow(reason);
});

test('a click-through that is not http is left out', async () => {
  const { playInto, player } = stitched([adBreak('a', 0, { durationMs: 500, clickThroughUri: 'javascript:alert(1)' })]);
  await playInto('a', 0);
  expect(player.currentAd).toMatchObject({ durationUs: 500_000, clickThroughUri: undefined });
});

test('a clip around it is refused with advice', async () => {
  const source = new ServerSideAdInsertionMediaSource({ source: fake('s', 10_000), breaks: [MID] });
  const { player, playUntil } = playerOf(new ClippingMediaSource({ source, endMs: 7000 }));
  await playUntil({ error: true });
  expect(player.error.message).toMatch(/^ads-unsupported: .* inside/);
});
