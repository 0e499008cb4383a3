import { expect } from 'vitest';
import { test } from '../../src/test';
import { eachOnce, expectShown, expectWholeSound, openPlayer, PAIRINGS, playToEnd, range } from './open-player';

test.for(PAIRINGS)(
  '$file gives every frame and sample in order, and ends, on the $thread thread through a $videoOutput',
  async ({ file, ...setup }, { openPage }) => {
    const page = await openPlayer(openPage, setup);
    await playToEnd(page, `slow/${file}`);
    await expectShown(page, range(0, 10));
    await expectWholeSound(page, 2);
    expect(
      await page.evaluate(() => [app.states, app.warnings, document.querySelector('#stage > *').localName]),
    ).toEqual([['buffering', 'ready', 'ended'], [], setup.videoOutput]);
    expect(page.workerCount).toBe(setup.thread === 'worker' ? 1 : 0);
  },
);

test.for(eachOnce('slow/vp9.webm', 'slow/h264.mp4'))(
  '$file, with no sound, gives every frame and ends, on the $thread thread through a $videoOutput',
  async ({ file, ...setup }, { openPage }) => {
    const page = await openPlayer(openPage, setup);
    await playToEnd(page, file);
    await expectShown(page, range(0, 10));
  },
);
