import { findBeeps, findGaps } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayer, THREADS } from './open-player';

test.for(THREADS)(
  'a change of speed on the %s thread replaces the queued sound, and loses none',
  async (thread, { openPage }) => {
    const page = await openPlayer(openPage, { thread });
    await page.evaluate(async () => {
      await app.playSettled('aac.m4a');
      app.player.onPosition({ positionMs: 200 }, () => app.player.setPlaybackSpeed(2));
      await app.until('ended');
    });
    const { samples, sampleRate } = await page.audio();
    const beeps = findBeeps(samples, sampleRate);
    const spacings = beeps.slice(1).map((index, at) => (index - beeps[at]) / sampleRate);
    // The first second was queued at the old speed, and most of it plays at the new one.
    expect(spacings).toEqual([expect.closeTo(0.7, 0.5), expect.closeTo(0.5, 1), expect.closeTo(0.5, 1)]);
    expect(findGaps(samples, sampleRate)).toEqual([]);
  },
);
