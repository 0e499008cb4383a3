import { SingleWindowTimeline } from '@exoweb/common';
import { describe, expect, test } from 'vitest';
import { EPOCH, offsetMs, onTime, playlist, sliding, track, vod } from './tracker-rig';

const start = (attributes) => [`#EXT-X-START:TIME-OFFSET=${attributes}`];

async function firstWindow(text, options = {}) {
  const rig = track(() => text, options);
  await rig.clock.advance();
  return rig.windows[0];
}

describe('on demand', () => {
  test.each([
    vod({ date: (n) => EPOCH + n * 2000 }),
    playlist({ head: ['#EXT-X-PLAYLIST-TYPE:VOD'], date: () => EPOCH }),
  ])('the window is whole and still', async (text) => {
    const timeline = new SingleWindowTimeline(await firstWindow(text));
    expect(timeline.getWindow(0)).toMatchObject({
      durationUs: 10e6,
      defaultPositionUs: 0,
      positionInFirstPeriodUs: 0,
      isSeekable: true,
      isDynamic: false,
      live: undefined,
      startUnixTimeMs: EPOCH,
    });
  });

  test.each([
    ['5', 4],
    ['5,PRECISE=YES', 5],
    ['-3', 6],
    ['-99', 0],
    ['99', 8],
  ])('EXT-X-START of %s starts at %i s', async (attributes, seconds) => {
    expect((await firstWindow(vod({ head: start(attributes) }))).defaultPositionUs).toBe(seconds * 1e6);
  });

  test("the multivariant playlist's start wins", async () => {
    const window = await firstWindow(vod({ head: start('2') }), { start: { offsetUs: 7e6, isPrecise: true } });
    expect(window.defaultPositionUs).toBe(7e6);
  });
});

describe('live', () => {
  test.each([
    ['three targets', {}, undefined, 14, 6000],
    ['HOLD-BACK', { head: ['#EXT-X-SERVER-CONTROL:HOLD-BACK=9'] }, undefined, 10, 9000],
    ['EXT-X-START', { head: start('-11') }, undefined, 8, 11_000],
    ['a precise EXT-X-START', { head: start('-11,PRECISE=YES') }, undefined, 9, 11_000],
    ['the hold-back, if EXT-X-START is nearer', { head: start('-1') }, undefined, 14, 6000],
    ['the item', { head: start('-11') }, { targetOffsetMs: 4500 }, 14 + 1.5, 4500],
    ['the item, on a keyframe if one is near', {}, { targetOffsetMs: 7500 }, 12, 7500],
    ["the item's bounds", {}, { minOffsetMs: 8000 }, 12, 8000],
    ['what can be played', {}, { targetOffsetMs: 1 }, 16, 3000],
    ['the lag of the dates too', { first: 95, date: onTime }, undefined, 14, 6500],
    ['three segments that are a little short', { duration: () => 1.96 }, undefined, 13.72, 6000],
    ['the start of a short window', { count: 2 }, undefined, 0, 6000],
  ])('the offset comes from %s', async (_, options, live, seconds, targetOffsetMs) => {
    const window = await firstWindow(playlist({ count: 10, ...options }), { live });
    expect([window.defaultPositionUs / 1e6, window.live]).toEqual([seconds, { ...live, targetOffsetMs }]);
  });

  test('the window slides in a period of unknown length, and stops when the stream ends', async () => {
    const rig = track(({ nowMs }) => sliding(nowMs, { tail: [nowMs >= 4000 && '#EXT-X-ENDLIST'] }));
    await rig.clock.advance(2000);
    expect(rig.windows.at(-1)).toMatchObject({ positionInFirstPeriodUs: 62e6, isDynamic: true, isSeekable: true });
    expect([new SingleWindowTimeline(rig.windows[1]).getPeriod(0).durationUs, rig.tracker.endUs]).toEqual([
      undefined,
      undefined,
    ]);
    await rig.clock.advance(9000);
    const ended = new SingleWindowTimeline(rig.windows.at(-1));
    expect(ended.getWindow(0)).toMatchObject({ positionInFirstPeriodUs: 64e6, isDynamic: false, live: undefined });
    expect([ended.getPeriod(0).durationUs, rig.tracker.endUs, rig.clock.pendingTaskCount]).toEqual([74e6, 74e6, 0]);
  });

  test('an event grows, and one that asks to start at its beginning goes on doing so', async () => {
    const head = ['#EXT-X-PLAYLIST-TYPE:EVENT', ...start('0')];
    const rig = track(({ nowMs }) => playlist({ count: 10 + nowMs / 2000, head }));
    await rig.clock.advance(4000);
    expect(rig.windows.at(-1)).toMatchObject({
      durationUs: 24e6,
      defaultPositionUs: 0,
      isDefaultPositionFixed: true,
      live: { targetOffsetMs: 20_000 },
    });
  });

  test.each([
    ['true dates', onTime, 6500, 0],
    ['no dates', undefined, 6000, 0],
    ['a device that is minutes fast', (n) => onTime(n) - 300_000, 6000, -300_500],
    ['a device that is slow', (n) => onTime(n) + 5000, 6000, 4500],
  ])('with %s, the default position is at the target, steadily', async (_, date, targetOffsetMs, clockOffsetMs) => {
    const rig = track(({ nowMs }) => sliding(nowMs, { date }));
    for (const durationMs of [0, 2000, 20_000]) {
      await rig.clock.advance(durationMs);
      expect(rig.windows.at(-1)).toMatchObject({ clockOffsetMs, live: { targetOffsetMs } });
      expect(offsetMs(rig.windows.at(-1), rig.clock)).toBe(targetOffsetMs);
    }
  });

  test.each([onTime, undefined])('the target stays in reach of a stream that has lost time', async (date) => {
    const rig = track(({ nowMs }) => sliding(Math.max(0, nowMs - 30_000), { date }));
    await rig.clock.advance(60_000);
    const window = rig.windows.at(-1);
    expect(offsetMs(window, rig.clock)).toBe(window.live.targetOffsetMs);
  });
});
