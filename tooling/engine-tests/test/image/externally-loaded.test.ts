import { PlaybackError } from '@exoweb/common';
import { ExternallyLoadedMediaSource } from '@exoweb/exoplayer';
import { readFixture } from '@exoweb/fixtures';
import { expect, test, vi } from 'vitest';
import { imageRig, JPEG } from './image-rig';

const source = (load) =>
  new ExternallyLoadedMediaSource({ mediaItem: { uri: 'album:1', imageDurationMs: 1000 }, load });
const picture = () => ({ width: 40, height: 30, image: {}, close: vi.fn() });

test('shows the bytes or the picture that the loader gives, and closes the picture once it is off the screen', async () => {
  const { player, screen, load, runUntil, playUntil } = imageRig();
  const own = picture();
  const loadOwn = vi.fn(async () => own);
  load(
    source(loadOwn),
    source(async () => readFixture(JPEG)),
  );
  await runUntil({ state: 'ready' });
  player.seekTo(500);
  await runUntil({ state: 'ready' });
  expect(loadOwn.mock.calls).toEqual([[expect.objectContaining({ uri: 'album:1' }), expect.any(AbortSignal)]]);
  expect([player.durationMs, player.videoSize]).toEqual([1000, { width: 40, height: 30 }]);
  expect(screen.current.image).toBe(own.image);
  expect(own.close).not.toHaveBeenCalled();
  await playUntil({ state: 'ended' });
  expect(screen.log).toEqual(['external-picture', 'external-picture', 'jpeg']);
  expect(own.close).toHaveBeenCalledOnce();
});

test('the player buffers while the loader works; a stop aborts it, and closes a picture that comes too late', async () => {
  const { player, clock, load } = imageRig();
  const own = picture();
  let signal;
  load(source((_, given) => new Promise((resolve) => ((signal = given), clock.schedule(3000, () => resolve(own))))));
  await clock.advance(2000);
  expect([player.playbackState, player.durationMs, signal.aborted]).toEqual(['buffering', 1000, false]);
  player.stop();
  await clock.advance(2000);
  expect(signal.aborted).toBe(true);
  expect(own.close).toHaveBeenCalledOnce();
});

test.for([
  ['io-network', () => Promise.reject(new Error('offline'))],
  ['io-timeout', () => Promise.reject(new PlaybackError('io-timeout', 'too slow'))],
  ['container-unsupported', async () => new Uint8Array(100)],
  ['unexpected', async () => undefined],
])('a loader that fails gives %s, and prepare() asks it again', async ([code, fail]) => {
  const { player, screen, load, untilError, runUntil } = imageRig();
  load(source(vi.fn(async () => readFixture(JPEG)).mockImplementationOnce(fail)));
  expect(await untilError()).toMatchObject({ code, uri: 'album:1' });
  player.prepare();
  await runUntil({ state: 'ended' });
  expect(screen.log).toEqual(['jpeg']);
});

test('an invalid duration is refused at once', () => {
  const mediaItem = { uri: 'album:1', imageDurationMs: 0 };
  expect(() => new ExternallyLoadedMediaSource({ mediaItem, load: async () => picture() })).toThrow(/clip-invalid/);
});
