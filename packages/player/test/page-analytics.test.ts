import { PlaybackError, SingleWindowTimeline } from '@exoweb/common';
import { expect, test, vi } from 'vitest';
import { PageAnalytics } from '../src/page/page-analytics';

function setUp() {
  const mediaItem = { uri: 'https://x.test/a.mp4' };
  const player = { currentTimeline: new SingleWindowTimeline({ mediaItem }), on: vi.fn(() => () => {}) };
  const extensions = { send: vi.fn(), handle: vi.fn() };
  const analytics = new PageAnalytics(player, extensions);
  const receive = (types, batch) =>
    extensions.handle.mock.calls[0][1]({
      watchId: extensions.send.mock.lastCall[1],
      entries: types.map((type) => ({ type, playbackId: 1, timeMs: 0, positionMs: 0 })),
      items: new Map([[1, { windowUid: player.currentTimeline.getWindow(0).uid }]]),
      timeOriginMs: performance.timeOrigin,
      sentMs: 0,
      ...batch,
    });
  return { player, extensions, analytics, receive };
}

test('the engine is told nothing until somebody listens, and is told when nobody does', () => {
  const { analytics, extensions } = setUp();
  analytics.watch();
  expect(extensions.send).not.toHaveBeenCalled();
  const stops = [analytics.addListener(() => {}), analytics.addListener(() => {})];
  for (const stop of stops) stop();
  expect(extensions.send.mock.calls.map(([, id]) => id)).toEqual([1, undefined]);
});

test("a lost engine ends its playback with the error, and the next one's have new ids", async () => {
  const { player, analytics, receive } = setUp();
  const events = [];
  analytics.addListener(({ type, playbackId }) => events.push(`${type} ${playbackId}`));
  receive(['playbackStarted']);
  analytics.onDisconnect(false);
  player.on.mock.lastCall[1](new PlaybackError('worker-failed', 'gone'));
  await Promise.resolve();
  analytics.watch();
  receive(['playbackStarted']);
  expect(events).toEqual(['playbackStarted 1', 'error 1', 'playbackEnded 1', 'playbackStarted 2']);
});

test('times are not in the future when the device slept before the worker started', () => {
  const { analytics, receive } = setUp();
  const listener = vi.fn();
  analytics.addListener(listener);
  const beforeMs = performance.now();
  receive(['firstFrame'], { timeOriginMs: performance.timeOrigin + 3_600_000 });
  expect(listener.mock.lastCall[0].timeMs).toBeGreaterThanOrEqual(beforeMs);
  expect(listener.mock.lastCall[0].timeMs).toBeLessThanOrEqual(performance.now());
});
