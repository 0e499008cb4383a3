import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { eachOnce, expectOnScreen, expectShown, expectWholeSound, openPlayer, range } from './open-player';

describe.for(eachOnce('h264-aac.mp4', 'vp9-opus.webm'))(
  'with no gesture yet, $file on the $thread thread through a $videoOutput',
  ({ file, ...setup }) => {
    test('plays muted', async ({ openPage }) => {
      const page = await openPlayer(openPage, setup, { autoplay: 'blocked' });
      await page.evaluate((file) => app.playMuted(`slow/${file}`).then(() => app.until('ended')), file);
      await expectShown(page, range(0, 10));
      expect(await page.audioContextStates()).toEqual(['suspended']);
    });

    test('reports blocked sound, and plays all of it after a click', async ({ openPage }) => {
      const page = await openPlayer(openPage, setup, { autoplay: 'blocked' });
      await page.evaluate((file) => app.play(`slow/${file}`), file);
      await page.waitFor(
        () => app.player.playbackSuppressionReason === 'audio-blocked' && app.player.playbackState === 'ready',
      );
      await page.evaluate(() => app.settle());
      await expectOnScreen(page, { number: 0 });
      expect(await page.evaluate(() => [app.player.isPlaying, app.player.currentPositionMs, app.errors])).toEqual([
        false,
        0,
        [],
      ]);
      await page.click();
      await page.evaluate(() => app.until('ended'));
      await expectShown(page, range(0, 10));
      await expectWholeSound(page, 2);
    });
  },
);
