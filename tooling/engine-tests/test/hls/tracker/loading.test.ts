import { getEventListeners } from 'node:events';
import { describe, expect, test } from 'vitest';
import { loadPlaylist } from '../../../../../packages/source-hls/src/tracker/load-playlist';
import { BASE, iso, onTime, playlist, sliding, status, track, vod } from './tracker-rig';

describe('starting', () => {
  test('loads the likeliest variant and the default audio together, and keeps them for the first watches', async () => {
    const audio = [{ name: 'fr' }, { name: 'en', isDefault: true }];
    const rig = track(() => vod(), { variants: ['high', 'mid', 'low'], choice: 1, audio, delayMs: 40 });
    await rig.clock.advance(40);
    expect(rig.windows).toHaveLength(1);
    expect([rig.watch('mid'), rig.watch('en', 'audio')].map((watch) => watch.playlist.endUs)).toEqual([10e6, 10e6]);
    rig.watch('low').release();
    await rig.clock.advance(60_000);
    expect(rig.watch('low').playlist.endUs).toBe(10e6);
    expect(rig.requests.map(({ name, atMs }) => `${name}@${atMs}`)).toEqual(['mid@0', 'en@0', 'low@40']);
    expect(rig.windows).toHaveLength(1);
    expect(rig.clock.pendingTaskCount).toBe(0);
  });

  test("does not fetch the item's own media playlist again until it is due", async () => {
    const serve = ({ nowMs }) => sliding(nowMs);
    const { services, lifetime } = track(serve);
    const loaded = await loadPlaylist({ uri: `${BASE}v` }, services, lifetime.signal);
    const rig = track(serve, { loaded });
    expect(rig.windows).toEqual([]);
    await rig.clock.advance(2000);
    expect(rig.times()).toEqual([2000]);
    expect(rig.windows).toHaveLength(2);
  });

  test('annotates each request as one for a manifest', async () => {
    const rig = track(() => vod(), { annotate: (spec, { kind }) => ({ ...spec, uri: `${spec.uri}?${kind}` }) });
    await rig.clock.advance();
    expect(rig.requests.map(({ search }) => search)).toEqual(['?manifest']);
  });

  test('tries other locations, then lower variants, then higher ones', async () => {
    const variants = ['high', ['mid', 'backup'], 'low'];
    const rig = track(({ name }) => (name === 'high' ? vod() : status(404)), { variants, choice: 1 });
    await rig.clock.advance();
    expect(rig.requests.map(({ name }) => name)).toEqual(['mid', 'backup', 'low', 'high']);
    expect([rig.windows.length, rig.warnings.length, rig.errors.length]).toEqual([1, 3, 0]);
  });

  test.each([
    ['a 503', status(503), 'io-bad-http-status'],
    ['a page', '<html>', 'manifest-malformed'],
    ['variants', '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\na', 'manifest-malformed'],
    ['no segments', vod({ count: 0 }), 'manifest-malformed'],
    ['an unasked delta', playlist({ head: ['#EXT-X-SKIP:SKIPPED-SEGMENTS=3'] }), 'manifest-malformed'],
    ['too much', { text: vod(), totalLength: 2 ** 30 }, 'manifest-malformed'],
    ['an empty live playlist for ever', playlist({ count: 0 }), 'live-stalled'],
  ])('fails once, and stops, if every variant gives %s', async (_, reply, code) => {
    const rig = track(() => reply, { variants: ['a', 'b'] });
    await rig.clock.advance(20_000);
    expect(rig.errors.map((error) => error.code)).toEqual([code]);
    expect(rig.windows).toEqual([]);
    expect(rig.clock.pendingTaskCount).toBe(0);
  });

  test('waits for an empty live playlist to fill', async () => {
    const rig = track(({ nowMs }) => playlist({ count: nowMs < 3000 ? 0 : 1 }));
    await rig.clock.advance(3000);
    expect(rig.windows).toMatchObject([{ durationUs: 2e6, defaultPositionUs: 0, isDynamic: true }]);
  });

  test('a playlist that failed loads again once its error is taken', async () => {
    let reply: unknown = status(404);
    const rig = track(({ name }) => (name === 'v' ? vod() : reply));
    const watch = rig.watch('other');
    await rig.clock.advance(60_000);
    expect(rig.times('other')).toEqual([0, 0]);
    reply = vod();
    expect([watch.takeError()?.httpStatus, watch.takeError()]).toEqual([404, undefined]);
    await rig.clock.advance();
    expect(watch.playlist.isEnded).toBe(true);
  });
});

describe('refreshing', () => {
  test('waits a segment from the start of a load that changed, and half a target after one that did not', async () => {
    const rig = track(({ nowMs }) => playlist({ first: nowMs < 5500 ? 0 : 1, seconds: 3, target: 4 }), { delayMs: 90 });
    await rig.clock.advance(10_000);
    expect(rig.times()).toEqual([0, 3000, 5000, 7000, 10_000]);
  });

  test('refreshes what is watched, and one playlist always', async () => {
    const rig = track(({ nowMs }) => sliding(nowMs), { variants: ['v', 'w'], audio: [{ name: 'a' }] });
    await rig.clock.advance(2000);
    const watch = rig.watch('w');
    await rig.clock.advance(2000);
    watch.release();
    await rig.clock.advance(4000);
    expect([rig.times('v'), rig.times('w'), rig.times('a')]).toEqual([[0, 2000], [2000, 4000, 6000, 8000], [0]]);
    const stale = rig.watch('a', 'audio');
    expect(stale.playlist).toBeUndefined();
    await rig.clock.advance();
    expect(stale.playlist.endUs).toBe(78e6);
  });

  test('the timeline never follows subtitles', async () => {
    const rig = track(({ name, nowMs }) => sliding(nowMs, { count: name === 'v' ? 5 : 4 }));
    rig.watch('text', 'subtitles');
    await rig.clock.advance(6000);
    expect(rig.windows.map(({ durationUs }) => durationUs)).toEqual([10e6, 10e6, 10e6, 10e6]);
  });

  test('a playlist that stops advancing is reported after 3.5 targets, and recovers', async () => {
    const rig = track(({ nowMs }) => sliding(nowMs < 15_000 ? 0 : 2000));
    const watch = rig.watch('v');
    await rig.clock.advance(6999);
    expect(watch.takeError()).toBeUndefined();
    await rig.clock.advance(1);
    expect(watch.takeError().code).toBe('live-stalled');
    await rig.clock.advance(8000);
    expect([watch.takeError(), watch.playlist.endUs]).toEqual([undefined, 72e6]);
  });

  test.each([status(404), status(502), '', '#EXTM'])('rides out %s on a refresh', async (fault) => {
    const rig = track(({ nowMs }) => (nowMs >= 2000 && nowMs < 4500 ? fault : sliding(nowMs)));
    const watch = rig.watch('v');
    await rig.clock.advance(4000);
    expect(watch.takeError()).toBeUndefined();
    await rig.clock.advance(1000);
    expect(watch.playlist.endUs).toBe(74e6);
  });

  test('reports a failure at once if there is a fallback, and otherwise after retries', async () => {
    const rig = track(({ nowMs }) => (nowMs > 0 ? status(404) : sliding(0)));
    const [alone, backed] = [rig.watch('v'), rig.watch('a', 'audio', true)];
    await rig.clock.advance(2000);
    expect([alone.takeError(), backed.takeError()?.httpStatus]).toEqual([undefined, 404]);
    await rig.clock.advance(15_000);
    expect(alone.takeError().httpStatus).toBe(404);
  });

  test('with no watch, a failing timeline moves to another variant, and has an error only while none works', async () => {
    const isDown = (name, nowMs) => (name === 'v' ? nowMs > 0 : nowMs > 10_000) && nowMs < 40_000;
    const rig = track(({ name, nowMs }) => (isDown(name, nowMs) ? status(500) : sliding(nowMs)), {
      variants: ['v', 'w'],
    });
    await rig.clock.advance(10_000);
    expect([rig.tracker.error, rig.windows.at(-1).positionInFirstPeriodUs]).toEqual([undefined, 70e6]);
    await rig.clock.advance(20_000);
    expect(rig.tracker.error.httpStatus).toBe(500);
    await rig.clock.advance(20_000);
    expect([rig.tracker.error, rig.errors]).toEqual([undefined, []]);
  });

  test('warns of a flaw once, not at each refresh', async () => {
    const rig = track(({ nowMs }) => sliding(nowMs, { head: ['#EXT-X-PROGRAM-DATE-TIME:soon'] }));
    await rig.clock.advance(10_000);
    expect(rig.warnings).toHaveLength(1);
  });

  test.each([10, 1000, 2010])('nothing runs after an abort at %i ms', async (atMs) => {
    const rig = track(({ nowMs }) => sliding(nowMs), { audio: [{ name: 'a' }], delayMs: 40 });
    await rig.clock.advance(atMs);
    const counts = [rig.requests.length, rig.windows.length];
    rig.lifetime.abort();
    rig.watch('w');
    expect(rig.clock.pendingTaskCount).toBe(0);
    await rig.clock.advance(60_000);
    expect([rig.requests.length, rig.windows.length]).toEqual(counts);
  });

  test('a day of refreshes neither drifts nor piles up', async () => {
    const date = (n) => onTime(105) + (n - 3) * 300_000;
    const before = (n) => `#EXT-X-DATERANGE:ID="${n}",START-DATE="${iso(date(n))}"`;
    const rig = track(({ nowMs }) => playlist({ first: nowMs / 300_000, count: 3, seconds: 300, date, before }));
    await rig.clock.advance(86_400_000);
    expect(rig.windows.at(-1)).toMatchObject({ positionInFirstPeriodUs: 86_460e6, live: rig.windows[0].live });
    expect(rig.tracker.dateRanges.all).toHaveLength(4);
    expect([rig.clock.pendingTaskCount, getEventListeners(rig.lifetime.signal, 'abort').length]).toEqual([1, 1]);
  });
});
