import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayer } from './open-player';

describe.for(['video', 'canvas'])('a %s', (videoOutput) => {
  test.for([
    ['rotated-90.mp4', 180, 320],
    ['anamorphic.mp4', 480, 180],
  ])('shows %s upright and in shape', async ([file, width, height], { openPage }) => {
    const page = await openPlayer(openPage, { videoOutput });
    await page.evaluate((file) => app.load(file), file);
    await expectOnScreen(page, { number: 0, rotationDegrees: 0, isMirrored: false });
    const { bounds } = await page.frameOnScreen();
    expect(bounds.width / bounds.height).toBeCloseTo(width / height, 1);
    expect(await page.evaluate(() => app.player.videoSize)).toEqual({ width, height });
    await page.evaluate(() => app.player.setScalingMode('fill'));
    await expectOnScreen(page, { bounds: { width: expect.closeTo(320, -1), height: expect.closeTo(180, -1) } });
  });

  test('moves to another surface, paused or playing', async ({ openPage }) => {
    const page = await openPlayer(openPage, { videoOutput });
    await page.evaluate(() => (app.load('h264.mp4'), app.player.seekTo(2500)));
    await expectOnScreen(page, { number: 75 });
    await page.evaluate(() => {
      document.body.insertAdjacentHTML('beforeend', '<div id="other" style="width: 320px"></div>');
      app.player.setSurface(document.querySelector('#other'));
    });
    await expectOnScreen(page, { number: 75 }, '#other');
    await expect.poll(() => page.frameOnScreen()).toBeUndefined();
    await page.evaluate(() => app.player.play());
    await page.waitFor(() => app.player.currentPositionMs > 2800);
    await page.evaluate(() => (app.player.setSurface(document.querySelector('#stage')), app.until('ended')));
    await expectOnScreen(page, { number: 119 });
    expect(await page.evaluate(() => [app.states, document.querySelector('#other').children.length])).toEqual([
      ['buffering', 'ready', 'ended'],
      0,
    ]);
  });
});
