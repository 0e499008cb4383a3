import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { expectShown, expectWholeSound, openPlayer, playToEnd, range, SETUPS } from './open-player';

describe.for(SETUPS)('on the $thread thread, through a $videoOutput', (setup) => {
  test.for(['slow/h264-aac.mp4', 'slow/vp9-opus.webm'])(
    '%s gives every frame and sample in order, and ends',
    async (file, { openPage }) => {
      const page = await openPlayer(openPage, setup);
      await playToEnd(page, file);
      await expectShown(page, range(0, 10));
      await expectWholeSound(page, 2);
      expect(
        await page.evaluate(() => [app.states, app.warnings, document.querySelector('#stage > *').localName]),
      ).toEqual([['buffering', 'ready', 'ended'], [], setup.videoOutput]);
      expect(page.workerCount).toBe(setup.thread === 'worker' ? 1 : 0);
    },
  );

  test.for(['slow/h264.mp4', 'slow/vp9.webm'])(
    '%s, with no sound, gives every frame and ends',
    async (file, { openPage }) => {
      const page = await openPlayer(openPage, setup);
      await playToEnd(page, file);
      await expectShown(page, range(0, 10));
    },
  );
});
