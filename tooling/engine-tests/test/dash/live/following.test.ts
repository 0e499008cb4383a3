import { parseEventMessages } from '../../../../../packages/extractor/src/metadata/emsg-parser';
import { expect, test } from 'vitest';
import { between, follow } from './live-dash-rig';

const BOTH = ['number', 'timeline'];
const without = (name) => (text) => text.replace(new RegExp(`${name}=".*?"`), '');

test.each(BOTH)('by %s it plays through periods that come and go, and fires each event once', async (addressing) => {
  const dash = { addressing, periodMs: 4000, events: { everyMs: 3000, durationMs: 500 } };
  const rig = follow({ dash, audio: undefined, windowSegments: 8 });
  const ids = new Map();
  rig.player.on('timeline', ({ timeline }) => {
    for (let i = 0; i < timeline.periodCount; i++) ids.set(timeline.getPeriod(i).uid, timeline.getPeriod(i).id);
  });
  await rig.clock.advance(14_000);
  rig.expectSmooth();
  expect(rig.jumps).toEqual(Array(4).fill('auto-transition'));
  expect(rig.getDelayMs()).toSatisfy(between(2900, 3500));
  const named = [...ids.values()].filter(Boolean);
  expect(named).toEqual([...new Set(named)]);
  expect(rig.player.currentTimeline.periodCount).toBeLessThanOrEqual(4);
  expect(rig.events.flatMap(parseEventMessages).map(({ id }) => id)).toEqual([9, 10, 11, 12, 13]);
  expect(rig.warnings).toEqual([]);
  await rig.finish();
});

test('the window slides with no refresh', async () => {
  const rig = follow({ windowSegments: 10, edit: without('minimumUpdatePeriod') });
  await rig.clock.advance(500);
  const before = rig.getWindow();
  await rig.clock.advance(5000);
  rig.expectSmooth();
  expect(rig.getWindow().startUnixTimeMs - before.startUnixTimeMs).toSatisfy(between(4900, 5100));
  expect(rig.getWindow().durationUs).toSatisfy(between(9e6, 10e6));
  expect(rig.urisOf(/mpd/)).toHaveLength(1);
});

test.each([0, 60_000])(
  'with a minimumUpdatePeriod of %d ms a timeline is loaded about once a segment',
  async (updateMs) => {
    const rig = follow({ dash: { addressing: 'timeline', updateMs } });
    await rig.clock.advance(8000);
    rig.expectSmooth();
    expect(rig.urisOf(/mpd/).length).toSatisfy(between(7, 10));
  },
);

test('a Location is followed, and left when it fails', async () => {
  let isDown = false;
  const rig = follow({
    edit: (text) => text.replace('<Period', '<Location>https://next.test/index.mpd</Location><Period'),
    onRequest: ({ uri }) => (isDown && uri.includes('next') && uri.endsWith('mpd') ? 503 : undefined),
  });
  await rig.clock.advance(1500);
  isDown = true;
  await rig.clock.advance(2000);
  rig.expectSmooth();
  expect(rig.urisOf(/mpd/).map((uri) => new URL(uri).host[0])).toEqual(['l', 'n', 'n', 'l', 'l']);
  expect(rig.warnings.map(({ httpStatus }) => httpStatus)).toEqual([503]);
});

test('a copy with an older publishTime is ignored', async () => {
  const copies = [];
  const edit = (text) => (copies.push(text) % 3 === 0 ? copies[0] : text);
  const rig = follow({ dash: { addressing: 'timeline' }, edit });
  const endsMs = [];
  rig.player.on('timeline', () => endsMs.push(rig.getWindow().startUnixTimeMs + rig.getWindow().durationUs / 1000));
  await rig.clock.advance(8000);
  rig.expectSmooth();
  expect(endsMs.filter(Boolean)).toEqual(endsMs.filter(Boolean).sort());
});

test.each([
  ['number', false],
  ['timeline', true],
])('by %s a stream that ends plays to its end (static: %s)', async (addressing, endsAsStatic) => {
  const rig = follow({ airedMs: 10_000, endAtMs: 2500, dash: { addressing, endsAsStatic } });
  await rig.runUntil({ state: 'ended' });
  expect([rig.pictures.sampleCount, rig.jumps, rig.stallCount]).toEqual([30, [], 0]);
  expect([rig.getWindow().live, rig.clock.pendingTaskCount]).toEqual([undefined, 0]);
});

test('a timeline that stops is played out, and is then live-stalled', async () => {
  const rig = follow({ stall: { atMs: 2500 }, dash: { addressing: 'timeline' } });
  await rig.runUntil(() => rig.player.error !== undefined);
  expect([rig.player.error.code, rig.pictures.sampleCount]).toEqual(['live-stalled', 25]);
  expect(rig.clock.nowMs()).toSatisfy(between(10_000, 13_000));
  await rig.finish();
});

test.each(BOTH)('by %s an MPD that cannot be refreshed fails playback only if it is needed', async (addressing) => {
  let count = 0;
  const onRequest = ({ uri }) => (uri.endsWith('mpd') && count++ > 0 ? 403 : undefined);
  const rig = follow({ dash: { addressing }, onRequest, windowSegments: 60 });
  await rig.clock.runUntil(() => rig.warnings.length > 0);
  await rig.clock.advance(5000);
  expect(rig.player.error?.httpStatus).toBe(addressing === 'timeline' ? 403 : undefined);
  expect(rig.warnings.map(({ httpStatus }) => httpStatus)).toEqual([403]);
});

test.each([{}, { addressing: 'timeline', periodMs: 5000 }])(
  'playback that has fallen out of the window rejoins near the edge, with %j',
  async (dash) => {
    const rig = follow({ dash, windowSegments: 8, buffering: { minBufferMs: 3000, maxBufferMs: 3000 } });
    await rig.clock.advance(1000);
    rig.player.pause();
    await rig.clock.advance(25_000);
    expect(rig.jumps).toEqual([]);
    rig.player.play();
    await rig.clock.advance(6000);
    expect(rig.jumps.filter((reason) => reason !== 'auto-transition')).toHaveLength(1);
    expect([rig.player.error, rig.player.isPlaying]).toEqual([undefined, true]);
    expect(rig.getDelayMs()).toSatisfy(between(2900, 4500));
  },
);

test.each([
  ['the item', { item: { live: { targetOffsetMs: 9000 } } }, 9000],
  ['suggestedPresentationDelay', { dash: { delayMs: 6000 } }, 6000],
  ['three segments', { edit: without('suggestedPresentationDelay'), segmentMs: 2000 }, 6000],
  ['what the stream allows', { dash: { delayMs: 100 } }, 1500],
  ['what the window holds', { dash: { delayMs: 60_000 }, windowSegments: 10 }, 9000],
])('the target offset comes from %s', async (_, options, targetMs) => {
  const rig = follow({ windowSegments: 20, ...options });
  await rig.runUntil({ state: 'ready' });
  expect(rig.getWindow().live.targetOffsetMs).toBe(targetMs);
  expect(rig.getDelayMs()).toSatisfy(between(targetMs, targetMs + 1200));
});

test.each(BOTH)('by %s a low-latency stream holds the latency of its ServiceDescription', async (addressing) => {
  const rig = follow({ partMs: 200, dash: { addressing } });
  await rig.clock.advance(10_000);
  rig.expectSmooth();
  const live = { targetOffsetMs: 1000, minOffsetMs: 500, maxOffsetMs: 3000, minSpeed: 0.95, maxSpeed: 1.05 };
  expect(rig.getWindow().live).toEqual(live);
  expect(rig.getDelayMs()).toSatisfy(between(900, 1200));
});

test.each(BOTH)('by %s a stream that has not begun is waited for', async (addressing) => {
  const rig = follow({ airedMs: 0, dash: { addressing } });
  await rig.clock.advance(6000);
  expect([rig.player.error, rig.player.isPlaying, rig.warnings]).toEqual([undefined, true, []]);
  expect(rig.urisOf(/m4s/)[0]).toMatch(/high-(0|t\d+)\.m4s/);
});

test.each(BOTH)('by %s a time shift buffer of less than a segment still plays', async (addressing) => {
  const edit = (text) => text.replace(/timeShiftBufferDepth=".*?"/, 'timeShiftBufferDepth="PT0S"');
  const rig = follow({ dash: { addressing }, edit });
  await rig.clock.advance(3000);
  rig.expectSmooth();
});

test('an encoder that starts again is joined anew', async () => {
  const rig = follow({ restartAtMs: 2000, dash: { addressing: 'timeline' } });
  await rig.clock.advance(10_000);
  expect([rig.player.error, rig.player.isPlaying, rig.jumps]).toEqual([undefined, true, ['remove']]);
});
