import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectNoStall, expectUnbrokenSound, framesOf, shownFrames } from '../hls/hls-checks';
import { openPlayer } from '../player/open-player';

const adBreak = (id, startMs, ...durationsMs) => ({
  id,
  startMs,
  ads: durationsMs.map((durationMs) => ({ durationMs })),
});

test('stitched breaks play with every frame once, no click and no second request', async ({ openPage, origin }) => {
  const page = await openPlayer(openPage);
  // Each edge is between two frames, off the keyframes, and inside a packet of sound.
  const [pre, mid, post] = [adBreak('pre', 0, 500), adBreak('mid', 1300, 600, 400), adBreak('post', 3300, 1000)];
  const changes = await page.evaluate(
    async (before, after) => {
      const { player } = app;
      const item = { uri: 'media/hls/ts/index.m3u8', adBreaks: before };
      const changes = [];
      player.on('events', () => {
        const part = player.isPlayingAd ? `${player.currentAdGroup.id} ${player.currentAdIndexInAdGroup}` : 'content';
        if (!player.isPlaying || changes.at(-1)?.part === part) return;
        changes.push({ part, atMs: performance.now(), contentMs: player.contentPositionMs });
        if (changes.length === 2) player.replaceMediaItem(0, { ...item, adBreaks: after });
      });
      await app.playSettled(item);
      await app.until('ended');
      return changes;
    },
    [pre, post],
    [pre, mid, post],
  );

  await expect.poll(() => shownFrames(page)).toEqual(framesOf('hls/ts', 0, 20));
  const frames = await page.frames();
  const onScreen = changes.map(({ part, atMs }) => [part, frames.findLast(({ timeMs }) => timeMs <= atMs).number]);
  // The frame before an edge is on screen as the state changes, or the one after if the page was busy.
  const about = (number) => expect.toBeOneOf([number, number + 1]);
  expect(onScreen).toEqual([
    ['pre 0', about(0)],
    ['content', about(2)],
    ['mid 0', about(6)],
    ['mid 1', about(9)],
    ['content', about(11)],
    ['post 0', about(16)],
  ]);
  expect(changes.filter(({ part }) => part !== 'content').map(({ contentMs }) => contentMs)).toEqual([
    0, 800, 800, 1800,
  ]);
  await expectUnbrokenSound(page, 3.9, [0, 1, 2, 3]);
  await expectNoStall(page);
  const paths = origin.requests.map(({ path }) => path).filter((path) => path.startsWith('/media/'));
  expect([paths.length, new Set(paths).size]).toEqual([5, 5]);
});
