import { describe, expect, test } from 'vitest';
import { EPOCH, layout, onTime, playlist, sliding, status, track, vod } from './tracker-rig';

const breakAt = (at) => (n) => n === at && '#EXT-X-DISCONTINUITY';

/** Serves one copy after another, and gives the watch once the last has been loaded. */
async function follow(...copies) {
  let count = 0;
  const rig = track(() => copies[Math.min(count++, copies.length - 1)]);
  const watch = rig.watch('v');
  await rig.clock.runUntil(() => count >= copies.length);
  return watch;
}

async function placeBeside(main, other) {
  const rig = track(({ name }) => (name === 'v' ? main : other));
  await rig.clock.advance();
  const watch = rig.watch('a', 'audio');
  await rig.clock.advance();
  return layout(watch);
}

describe('within a playlist', () => {
  test('clocks hold when a discontinuity slides out uncounted', async () => {
    const watch = await follow(
      ...[0, 1, 2, 3].map((first) => playlist({ first, count: 3, before: (n) => n % 2 && '#EXT-X-DISCONTINUITY' })),
    );
    expect(layout(watch).join(' ')).toBe('3,66,2 4,68,2 5,70,3');
  });

  test('segments stay put, end to end, when their durations change', async () => {
    const watch = await follow(playlist({ count: 3 }), playlist({ first: 1, count: 3, duration: () => 1.5 }));
    const spans = watch.playlist.segments.map(({ startUs, durationUs }) => [startUs / 1e6, durationUs / 1e6]);
    expect(spans.join(' ')).toBe('62,2 64,1.5 65.5,1.5');
  });

  test.each([
    ['one segment older', { first: 99 }],
    ['a whole window older', { first: 94 }],
    ['far older, by its dates', { first: 3, date: onTime }],
    ['empty', { count: 0 }],
  ])("a cache's copy that is %s is ignored", async (_, older) => {
    const copy = (first) => playlist({ first, date: 'date' in older && onTime });
    expect(layout(await follow(copy(100), playlist(older)))[0]).toEqual([100, 60, 0]);
    expect(layout(await follow(copy(100), playlist(older), copy(101)))[0]).toEqual([101, 62, 0]);
  });

  test('a copy that starts with the next segment follows on', async () => {
    const next = playlist({ first: 2, count: 2, before: breakAt(2) });
    expect(layout(await follow(playlist({ count: 2 }), next))[0]).toEqual([2, 64, 1]);
  });

  test('a window that is replaced by the whole recording keeps its times', async () => {
    const watch = await follow(playlist({ first: 100 }), vod({ count: 106 }));
    expect([layout(watch)[0], layout(watch).at(-1)].join(' ')).toBe('70,0,0 105,70,0');
  });

  test.each([
    ['by count', 30_000, undefined, [118, 96, 0]],
    ['by dates', 30_000, (n) => onTime(n) + (n > 110 ? 700 : 0), [118, 96.7, 0]],
    ['on a new clock, if it was long', 90_000, undefined, [148, 156, 1]],
  ])('after an outage, segments are placed %s', async (_, untilMs, date, first) => {
    const rig = track(({ nowMs }) => (nowMs > 0 && nowMs < untilMs ? status(502) : sliding(nowMs, { date })));
    const [video, audio] = [rig.watch('v'), rig.watch('a', 'audio')];
    await rig.clock.advance(untilMs + 7000);
    for (const watch of [video, audio]) {
      expect(layout(watch)).toContainEqual(first);
      expect(watch.playlist.segments[0].ordinal).toBe(watch.playlist.mediaSequence - 100);
    }
    expect(rig.tracker.rejoinPositionUs).toBe(video.playlist.endUs - 6e6);
  });
});

describe('a restart', () => {
  test.each([
    ['from zero', { first: 100 }, { first: 0 }],
    ['under new names', { first: 0 }, { first: 0, name: 'new' }],
    ['with later dates', { first: 0, date: onTime }, { first: 0, date: (n) => onTime(n + 9) }],
    ['from the time of day', { first: 100 }, { first: 1_700_000_000 }],
  ])('%s goes after the old segments, on a new clock', async (_, old, fresh) => {
    const watch = await follow(playlist(old), playlist({ ...fresh, count: 1 }), playlist({ ...fresh, count: 2 }));
    expect(watch.playlist.segments).toMatchObject([
      { startUs: 70e6, clockId: 1, ordinal: 5 },
      { startUs: 72e6, clockId: 1, ordinal: 6 },
    ]);
  });

  test('that looks like an older copy is known by growing behind the old one', async () => {
    const rig = track(({ nowMs }) => playlist({ count: nowMs === 0 ? 20 : Math.floor(nowMs / 2000) }));
    const watch = rig.watch('v');
    await rig.clock.advance(7000);
    expect([layout(watch)[0], watch.takeError()]).toEqual([[0, 100, 1], undefined]);
  });

  test('is alike in renditions that meet it at different times, or never', async () => {
    const rig = track(({ name, nowMs }) =>
      nowMs < (name === 'v' ? 2000 : 4000)
        ? playlist({ first: 100, count: name === 'a' ? 6 : 5 })
        : playlist({ count: Math.floor(nowMs / 2000) }),
    );
    const watches = [rig.watch('v'), rig.watch('a', 'audio')];
    rig.watch('idle').release();
    await rig.clock.advance(6000);
    watches.push(rig.watch('idle'), rig.watch('unseen'));
    await rig.clock.advance();
    expect(watches.map((watch) => layout(watch).join(' '))).toEqual(Array(4).fill('0,72,1 1,74,1 2,76,1'));
  });

  test('is not missed by a variant that comes back to numbers like its old ones', async () => {
    const rig = track(({ nowMs }) => playlist(nowMs === 0 ? {} : { count: nowMs / 2000, name: 'new' }));
    rig.watch('idle').release();
    await rig.clock.advance(12_000);
    const watch = rig.watch('idle');
    await rig.clock.advance();
    expect(layout(watch)[0]).toEqual([0, 70, 1]);
  });

  test('of subtitles alone leaves them in step with the pictures', async () => {
    const rig = track(({ name, nowMs }) =>
      name === 'v' || nowMs === 0
        ? sliding(nowMs, { date: onTime })
        : playlist({ count: 1, date: (n) => onTime(n + 105) }),
    );
    const watch = rig.watch('text', 'subtitles');
    await rig.clock.advance(2000);
    expect(layout(watch)).toEqual([[0, 70, 0]]);
  });
});

describe('between playlists', () => {
  test.each([
    ['dates', { date: onTime }, { first: 7, date: (n) => onTime(n + 94) + 30 }, [7, 62.03, 0]],
    ['media sequence', {}, { first: 101 }, [101, 62, 0]],
    ['media sequence, if the dates are absurd', { date: onTime }, { first: 101, date: (n) => n }, [101, 62, 0]],
    ['a discontinuity', { before: breakAt(103) }, { first: 7, before: breakAt(9) }, [7, 62, 0]],
    ['their ends, if nothing else tells', {}, { first: 7, count: 3 }, [7, 64, 0]],
    ['a discontinuity that only one still shows', { before: breakAt(101) }, { first: 102 }, [102, 64, 1]],
    ['dates that jump', { date: (n) => onTime(n) + (n > 102 ? 9e6 : 0) }, { first: 98, date: onTime }, [98, 56, 0]],
  ])('live ones line up by %s', async (_, main, other, first) => {
    expect((await placeBeside(playlist({ first: 100, ...main }), playlist(other)))[0]).toEqual(first);
  });

  test('a rendition that reaches far back is cut at zero', async () => {
    const placed = await placeBeside(playlist({ first: 100 }), playlist({ count: 105 }));
    expect([placed[0], placed.at(-1)].join(' ')).toBe('70,0,0 104,68,0');
  });

  test('on demand they start together, however they are numbered and dated', async () => {
    const head = ['#EXT-X-DISCONTINUITY-SEQUENCE:4'];
    const other = vod({ first: 9, count: 2, head, before: breakAt(10), date: (n) => EPOCH + (n - 9) * 2000 - 40 });
    const placed = await placeBeside(vod({ before: breakAt(1), date: (n) => EPOCH + n * 2000 }), other);
    expect(placed.join(' ')).toBe('9,0,0 10,2,1');
  });
});
