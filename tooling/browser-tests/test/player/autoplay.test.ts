import { findBeeps, findGaps } from '@exoweb/fixtures';
import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, expectWholeSound, openPlayer, range, shownNumbers } from './open-player';

// Each thread, path and container once with each of the others.
describe.for([
  { thread: 'worker', videoOutput: 'video', file: 'h264-aac.mp4' },
  { thread: 'worker', videoOutput: 'canvas', file: 'vp9-opus.webm' },
  { thread: 'page', videoOutput: 'video', file: 'vp9-opus.webm' },
  { thread: 'page', videoOutput: 'canvas', file: 'h264-aac.mp4' },
])('with no gesture yet, $file on the $thread thread through a $videoOutput', ({ file, ...setup }) => {
  test('plays muted', async ({ openPage }) => {
    const page = await openPlayer(openPage, setup, { autoplay: 'blocked' });
    await page.evaluate((file) => {
      app.player.setMuted(true);
      app.load(file);
      app.player.seekTo(2500);
      app.player.play();
      return app.until('ended');
    }, file);
    await expectOnScreen(page, { number: 119 });
    expect(await shownNumbers(page)).toEqual(range(75, 120));
    expect(await page.audioContextStates()).toEqual(['suspended']);
  });

  test('reports blocked sound, and plays all of it after a click', async ({ openPage }) => {
    const page = await openPlayer(openPage, setup, { autoplay: 'blocked' });
    await page.evaluate((file) => app.play(file), file);
    await page.waitFor(
      () => app.player.playbackSuppressionReason === 'audio-blocked' && app.player.playbackState === 'ready',
    );
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 200)));
    await expectOnScreen(page, { number: 0 });
    expect(await page.evaluate(() => [app.player.isPlaying, app.player.currentPositionMs, app.errors])).toEqual([
      false,
      0,
      [],
    ]);
    await page.click();
    await page.evaluate(() => app.until('ended'));
    await expectOnScreen(page, { number: 119 });
    expect(await shownNumbers(page)).toEqual(range(0, 120));
    await expectWholeSound(page, 4);
  });
});

test('sound joins muted autoplay when a click unmutes it', async ({ openPage }) => {
  const page = await openPlayer(openPage, {}, { autoplay: 'blocked' });
  await page.evaluate(() => {
    document.querySelector('#button').onclick = () => app.player.setMuted(false);
    app.player.setMuted(true);
    app.play('h264-aac.mp4');
  });
  await page.waitFor(() => app.player.currentPositionMs > 1100);
  await page.click();
  await page.evaluate(() => app.until('ended'));
  await expectOnScreen(page, { number: 119 });
  const frames = await page.frames();
  expect(frames.map(({ number }) => number)).toEqual(range(0, 120));
  const audio = await page.audio();
  expect(findGaps(audio.samples, audio.sampleRate)).toEqual([]);
  const lastBeepMs = audio.timeMsOf(findBeeps(audio.samples, audio.sampleRate).at(-1));
  // Only that it is the right beep: how closely they meet is the benchmark's business.
  expect(Math.abs(lastBeepMs - frames[90].timeMs)).toBeLessThan(250);
});
