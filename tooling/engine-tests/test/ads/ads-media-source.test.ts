import { PlaybackError, withAdGroup } from '@exoweb/common';
import { AdsMediaSource } from '@exoweb/exoplayer/ads';
import {
  fakeAudioFormat,
  FakeClock,
  FakeTimeline,
  fakeVideoFormat,
  CapturingRenderer,
  recordEvents,
} from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { ad, adsRig, breakAt, named, runsOf, scriptedLoader } from './ads-rig';

const ENDED = { state: 'ended' };
const broken = new PlaybackError('io-network', 'no route');
const setBreak = ({ host }, group) => host.setState(withAdGroup(host.state, group));

describe('playing', () => {
  test('a pre-roll, a pod and a post-roll join the content with no stall, from one period of its source', async () => {
    const rig = adsRig([breakAt(0, ad('a')), breakAt(1400, ad('b'), ad('c')), breakAt('end', ad('d'))]);
    const states = recordEvents(rig.player, ['playbackState']);
    await rig.playUntil(ENDED);
    const expected = ['a 0-1000', 'film 0-1400', 'b 0-1000', 'c 0-1000', 'film 1400-4000', 'd 0-1000'];
    expect(rig.played().slice(0, 6)).toEqual(expected);
    expect(rig.played(rig.audio).slice(0, 6)).toEqual(expected);
    expect(states.map(([, state]) => state)).toEqual(['buffering', 'ready', 'ended']);
    expect(rig.content.createdPeriodIds).toHaveLength(1);
    expect(rig.adSources.map(({ isReleased }) => isReleased).slice(0, 3)).toEqual([true, true, true]);
    expect(rig.loader.log.join()).toBe(
      'enter 0,start 0/0,complete 0/0,leave 0,' +
        'enter 1400,start 1400/0,complete 1400/0,start 1400/1,complete 1400/1,leave 1400,' +
        'enter end,start end/0,complete end/0,leave end',
    );
    expect(rig.loader.events.at(-1)).toMatchObject({ positionUs: 1_000_000, durationUs: 1_000_000 });
    expect(rig.warnings).toEqual([]);
    await rig.releaseAndCheck();
  });

  test('an ad shorter than the renderers read ahead loses no content on either side', async () => {
    const rig = adsRig([breakAt(1400, ad('a', { fake: { durationMs: 40 } })), breakAt(1480, ad('b'))]);
    await rig.playUntil(ENDED);
    const expected = ['film 0-1400', 'a 0-40', 'film 1400-1480', 'b 0-1000', 'film 1480-4000'];
    expect([rig.played(), rig.played(rig.audio)]).toEqual([expected, expected]);
  });

  test('the content after a break is buffered before the break', async () => {
    const rig = adsRig([breakAt(2000, ad('a'))]);
    await rig.playUntil({ positionMs: 500 });
    expect(rig.content.periods.map(({ bufferedPositionUs }) => bufferedPositionUs)).toEqual([Infinity]);
    expect(rig.adSources[0].periods[0].bufferedPositionUs).toBe(Infinity);
  });

  test('a seek over a break plays it, lands where asked, and does not play it again', async () => {
    const rig = adsRig([breakAt(1000, ad('a')), breakAt(2000, ad('b'))]);
    await rig.playUntil({ positionMs: 390 });
    rig.player.seekTo(3000);
    await rig.runUntil(ENDED);
    rig.player.seekTo(1600);
    await rig.runUntil(() => rig.player.isPlayingAd);
    await rig.runUntil(ENDED);
    expect(rig.played()).toEqual(['film 0-400', 'b 0-1000', 'film 3000-4000', 'a 0-1000', 'film 1600-4000']);
  });

  test('a seek back just before a break, when the next part has taken the loader over', async () => {
    const rig = adsRig([breakAt(2400, ad('a', { fake: { durationMs: 40 } }))]);
    await rig.playUntil({ positionMs: 2350 });
    rig.player.seekTo(200);
    await rig.runUntil(ENDED);
    expect(rig.played()).toEqual(['film 0-2360', 'film 200-2400', 'a 0-40', 'film 2400-4000']);
  });

  test('a break stands in for the content of its resume offset', async () => {
    const rig = adsRig([{ ...breakAt(1000, ad('a')), contentResumeOffsetUs: 1_400_000 }]);
    await rig.playUntil(ENDED);
    expect(rig.played()).toEqual(['film 0-1000', 'a 0-1000', 'film 2400-4000']);
  });

  test('breaks are spread over periods', async () => {
    const content = named('film', 4000, { window: { periodCount: 2 } });
    const rig = adsRig([breakAt(2000, ad('a')), breakAt(3000, ad('b')), breakAt('end', ad('c'))], { content });
    await rig.playUntil(ENDED);
    expect(rig.played().slice(0, 6)).toEqual([
      'film 0-2000',
      'a 0-1000',
      'film 0-1000',
      'b 0-1000',
      'film 1000-2000',
      'c 0-1000',
    ]);
  });

  test('a break keeps its place when the first period leaves a live window', async () => {
    const live = (...uids) =>
      new FakeTimeline({
        isDynamic: true,
        durationUs: uids.length * 2_000_000,
        periods: uids.map((uid) => ({ uid, durationUs: 2_000_000 })),
      });
    const rig = adsRig([breakAt(1000, ad('a')), breakAt(4500, ad('b'))], {
      content: named('film', 0, { timeline: live('x', 'y') }),
    });
    rig.player.prepare();
    await rig.clock.advance(10);
    rig.content.setTimeline(live('y', 'z'));
    await rig.clock.advance(10);
    const timesOf = (index) =>
      rig.player.currentTimeline.getPeriod(index).adPlaybackState.groups.map(({ timeUs }) => timeUs);
    expect([timesOf(0), timesOf(1)]).toEqual([[], [500_000]]);
  });

  test('an ad lasts as long as its media, whatever its session says', async () => {
    const groups = [breakAt(1000, ad('a', { durationUs: 15_000_000 }))];
    const rig = adsRig(groups);
    await rig.playUntil(() => rig.player.isPlayingAd);
    rig.loader.host.setState({ groups });
    await rig.clock.advance(10);
    expect(rig.player.durationMs).toBe(1000);
    await rig.runUntil(ENDED);
    rig.loader.host.setState({ groups });
    expect(rig.loader.host.state.groups[0].ads[0].state).toBe('played');
  });

  test('a break that is added ahead of the renderers costs no stall, and one that comes to nothing no subtitles', async () => {
    const renderers = [new CapturingRenderer('video'), new CapturingRenderer('text', { readAheadUs: 60e6 })];
    const formats = [fakeVideoFormat, { ...fakeAudioFormat, type: 'text', isDefault: true }].map((each) => ({
      ...each,
      label: 'film',
    }));
    const rig = adsRig([breakAt(2000)], { content: named('film', 4000, { formats }), player: { renderers } });
    const states = recordEvents(rig.player, ['playbackState']);
    await rig.playUntil({ positionMs: 500 });
    setBreak(rig.loader, { ...breakAt(2000), ads: [] });
    await rig.runUntil({ positionMs: 2500 });
    expect(runsOf(renderers[1])).toEqual(['film 0-2520']);
    setBreak(rig.loader, breakAt(3000, ad('a')));
    await rig.runUntil(ENDED);
    expect(runsOf(renderers[0])).toEqual(['film 0-3000', 'a 0-1000', 'film 3000-4000']);
    expect(states).toHaveLength(3);
    expect(rig.loader.log.slice(0, 3)).toEqual(['need 2000', 'enter 2000', 'leave 2000']);
  });
});

describe('events', () => {
  test('each comes once through pauses, stop and prepare', async () => {
    const rig = adsRig([breakAt(0, ad('a'))]);
    const { player, clock } = rig;
    player.prepare();
    await rig.runUntil({ state: 'ready' });
    expect(rig.loader.log).toEqual([]);
    await rig.playUntil({ positionMs: 300 });
    for (const step of [
      () => player.pause(),
      () => player.play(),
      () => player.setMuted(true),
      () => player.reportAdClick(),
    ]) {
      step();
      await clock.advance(50);
    }
    player.stop();
    expect(rig.adSources.every(({ isReleased }) => isReleased)).toBe(true);
    await rig.playUntil(ENDED);
    player.stop();
    player.seekTo(0);
    await rig.playUntil({ positionMs: 100 });
    expect(player.isPlayingAd).toBe(false);
    expect(rig.loader.log.join()).toBe(
      'enter 0,start 0/0,pause 0/0,resume 0/0,mute 0/0,click 0/0,complete 0/0,leave 0',
    );
  });

  test('an ad can be skipped only from its offset', async () => {
    const rig = adsRig([breakAt(0, ad('a'), ad('b', { skipOffsetUs: 500_000 }))]);
    for (const [index, positionMs] of [
      [0, 600],
      [1, 300],
      [1, 510],
    ]) {
      await rig.playUntil(() => rig.player.currentAdIndexInAdGroup === index);
      await rig.runUntil({ positionMs });
      rig.player.skipAd();
    }
    await rig.runUntil(ENDED);
    expect(rig.played()).toEqual(['a 0-1000', 'b 0-520', 'film 0-4000']);
    expect(rig.loader.log.slice(-2)).toEqual(['skip 0/1', 'leave 0']);
  });

  test('the source refuses an early skip by itself', () => {
    const loader = scriptedLoader([breakAt(0, ad('a', { skipOffsetUs: 500_000 }))]);
    const adMediaSourceFactory = { createMediaSource: () => named('a', 1000) };
    const source = new AdsMediaSource({ source: named('film', 4000), adsLoader: loader, adMediaSourceFactory });
    source.prepare({ clock: new FakeClock(), wake() {}, warn() {} }, () => {});
    const period = source.createPeriod({
      periodUid: '0',
      windowSequenceNumber: 1,
      ad: { groupId: '0', indexInGroup: 0 },
    });
    const states = [499_999, 500_000].map((positionUs) => {
      period.report({ type: 'progress', positionUs, isPlaying: true, playWhenReady: true, isMuted: false });
      period.report({ type: 'skip' });
      return loader.host.state.groups[0].ads[0].state;
    });
    expect(states).toEqual(['available', 'skipped']);
  });

  test('a break is asked for once, 15 s ahead, and again after a stop', async () => {
    const rig = adsRig([breakAt(17_000)], { content: named('film', 20_000) });
    await rig.playUntil({ positionMs: 1900 });
    expect(rig.loader.log).toEqual([]);
    await rig.runUntil({ positionMs: 2500 });
    expect(rig.loader.log).toEqual(['need 17000']);
    rig.player.stop();
    await rig.playUntil({ positionMs: 2600 });
    expect(rig.loader.log).toEqual(['need 17000', 'need 17000']);
  });
});

describe('waiting', () => {
  test('content loads but shows nothing until the first state, and is kept through the pre-roll', async () => {
    const rig = adsRig(undefined);
    rig.player.prepare();
    await rig.clock.advance(60_000);
    expect([rig.played(), rig.warnings, rig.player.playbackState]).toEqual([[], [], 'buffering']);
    expect(rig.content.periods[0].bufferedPositionUs).toBe(Infinity);
    rig.player.play();
    await rig.clock.advance(1000);
    rig.loader.host.setState({ groups: [breakAt(0, ad('a'))] });
    await rig.runUntil(ENDED);
    expect(rig.played()).toEqual(['a 0-1000', 'film 0-4000']);
    expect(rig.content.createdPeriodIds).toHaveLength(1);
  });

  test('a first state that is late loses its pre-roll, and time in a pause does not count', async () => {
    const rig = adsRig(undefined, { timeouts: { breaksMs: 2000 } });
    rig.player.prepare();
    rig.player.play();
    await rig.clock.advance(1500);
    rig.player.pause();
    await rig.clock.advance(10_000);
    await rig.playUntil({ state: 'ready' });
    expect(rig.clock.nowMs()).toBeCloseTo(12_000, -2);
    await rig.runUntil({ positionMs: 500 });
    rig.loader.host.setState({ groups: [breakAt(0, ad('a')), breakAt(2000, ad('b'))] });
    await rig.runUntil(ENDED);
    expect(rig.played()).toEqual(['film 0-2000', 'b 0-1000', 'film 2000-4000']);
    expect(rig.codes()).toEqual(['ad-timeout']);
  });

  test.each([
    ['a break whose ads never come', breakAt(2000), 5000, []],
    ['the unknown ad of a pod', breakAt(2000, { state: 'unavailable' }, ad('b')), 5000, ['b 0-1000']],
    ['an ad with no timeline', breakAt(2000, ad('a', { fake: { timelineDelayMs: Infinity } })), 8000, []],
    ['an ad with no samples', breakAt(2000, ad('a', { fake: { loadDelayMs: 1e9 } }), ad('b')), 8000, ['b 0-1000']],
  ])('%s is passed over in time', async (_, group, limitMs, ads) => {
    const rig = adsRig([group]);
    await rig.playUntil(() => rig.warnings.length > 0);
    expect(rig.clock.nowMs()).toBeCloseTo(2000 + limitMs, -2.5);
    setBreak(rig.loader, breakAt(2000, ad('late'), ...(group.ads?.slice(1) ?? [])));
    await rig.runUntil(ENDED);
    expect(rig.played()).toEqual(ads.length ? ['film 0-2000', ...ads, 'film 2000-4000'] : ['film 0-4000']);
    expect(rig.codes()).toEqual(['ad-timeout']);
    expect(rig.loader.log.filter((line) => /enter|leave/.test(line))).toEqual(['enter 2000', 'leave 2000']);
    await rig.releaseAndCheck();
  });

  test("an ad's stalls add up", async () => {
    const rig = adsRig([breakAt(0, ad('a', { fake: { durationMs: 30_000, loadDelayMs: 2000 } }))]);
    await rig.playUntil(ENDED);
    expect(rig.played()).toEqual([expect.stringMatching(/^a 0-40\d\d$/), 'film 0-4000']);
    expect(rig.loader.events.at(-1)).toMatchObject({ type: 'error', error: { code: 'ad-timeout' } });
  });

  test.each([
    ['breaks', undefined],
    ['ads', [breakAt(0)]],
    ['media', [breakAt(0, ad('a', { fake: { loadDelayMs: 1e9 } }))]],
  ])('the next item cannot hang the playlist while it waits for its %s', async (_, groups) => {
    const rig = adsRig(groups, { wrap: (source) => [named('first', 1000), source] });
    await rig.playUntil(ENDED);
    expect(rig.played()).toEqual(['first 0-1000', 'film 0-4000']);
    expect(rig.codes()).toEqual(['ad-timeout']);
  });

  test('a limit must be a duration', () => {
    const create = (timeouts) => () => new AdsMediaSource({ source: named('film', 1000), timeouts });
    expect(create({ adsMs: NaN })).toThrow(/adsMs/);
    expect(create({ mediaMs: -1 })).toThrow(RangeError);
  });
});

describe('failing', () => {
  test.each([
    ['its source fails', { timelineError: broken }, 'io-network'],
    ['its period fails', { getError: () => broken }, 'io-network'],
    ['it has two periods', { window: { periodCount: 2 } }, 'ads-unsupported'],
    ['it is live', { window: { live: {}, isDynamic: true } }, 'ads-unsupported'],
  ])('an ad is passed over with no stall if %s', async (_, fake, code) => {
    const rig = adsRig([breakAt(2000, ad('a', { fake }), ad('b'))]);
    const states = recordEvents(rig.player, ['playbackState']);
    await rig.playUntil(ENDED);
    expect(rig.played()).toEqual(['film 0-2000', 'b 0-1000', 'film 2000-4000']);
    expect(states).toHaveLength(3);
    expect(rig.warnings).toMatchObject([{ code: 'ad-playback-failed', uri: 'fake:a', cause: { code } }]);
    expect(rig.loader.events.filter(({ type }) => type === 'error')).toMatchObject([{ error: { code } }]);
    await rig.releaseAndCheck();
  });

  test('an ad that fails part way plays what it has', async () => {
    const fake = { durationMs: 5000, loadDelayMs: 100, getError: (us) => (us >= 2_000_000 ? broken : undefined) };
    const rig = adsRig([breakAt(0, ad('a', { fake }))]);
    await rig.playUntil(ENDED);
    expect(rig.played()).toEqual(['a 0-2000', 'film 0-4000']);
    expect(rig.loader.log).toEqual(['enter 0', 'start 0/0', 'error 0/0', 'leave 0']);
  });

  const boom = () => {
    throw new Error('boom');
  };
  test.each([
    ['createSession throws', { createSession: boom }],
    ['createSession rejects', { createSession: async () => boom() }],
    ['createSession gives nothing', { createSession: () => undefined }],
    ['start throws', scriptedLoader(undefined, { start: boom })],
    ['start rejects', scriptedLoader(undefined, { start: async () => boom() })],
    ['onGroupNeeded throws', scriptedLoader([breakAt(0), breakAt(2000, ad('a'))], { onGroupNeeded: boom })],
    ['two breaks have one id', scriptedLoader([breakAt(0, ad('a')), breakAt(0, ad('b'))])],
    ['a break has no time', scriptedLoader([breakAt(NaN, ad('a'))])],
  ])('the content plays at once if %s', async (_, loader) => {
    const rig = adsRig(undefined, { loader });
    await rig.playUntil(ENDED);
    expect([rig.played(), rig.codes()]).toEqual([['film 0-4000'], ['ad-load-failed']]);
    expect(rig.clock.nowMs()).toBeLessThan(4100);
  });

  test('a session that throws during an ad ends the ads', async () => {
    const onAdEvent = ({ positionUs }) => positionUs >= 400_000 && boom();
    const rig = adsRig([breakAt(0, ad('a')), breakAt(2000, ad('b'))], { session: { onAdEvent } });
    await rig.playUntil(ENDED);
    expect([rig.played(), rig.codes()]).toEqual([[expect.stringMatching(/^a 0-4/), 'film 0-4000'], ['ad-load-failed']]);
  });

  test("the content's own failure is an error, and playback can be tried again", async () => {
    let error = broken;
    const content = named('film', 4000, { getError: (us) => (us >= 3_000_000 ? error : undefined) });
    const rig = adsRig([breakAt(1000, ad('a'))], { content });
    await rig.playUntil({ error: true });
    expect(rig.played()).toEqual(['film 0-1000', 'a 0-1000', 'film 1000-3000']);
    error = undefined;
    await rig.playUntil(ENDED);
    expect([rig.played().at(-1), rig.warnings]).toEqual(['film 1000-4000', []]);
  });
});
