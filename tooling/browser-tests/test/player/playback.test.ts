import { dominantFrequency, findBeeps, findGaps, findSound } from '@exoweb/fixtures';
import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import {
  expectOnScreen,
  expectWholeSound,
  openPlayer,
  playToEnd,
  range,
  SETUPS,
  shownNumbers,
  THREADS,
} from './open-player';

describe.for(SETUPS)('on the $thread thread, through a $videoOutput', (setup) => {
  test.for(['h264-aac.mp4', 'vp9-opus.webm'])(
    '%s gives every frame and sample in order, and ends',
    async (file, { openPage }) => {
      const page = await openPlayer(openPage, setup);
      await playToEnd(page, file);
      await expectOnScreen(page, { number: 119 });
      expect(await shownNumbers(page)).toEqual(range(0, 120));
      await expectWholeSound(page, 4);
      expect(
        await page.evaluate(() => [app.states, app.warnings, document.querySelector('#stage > *').localName]),
      ).toEqual([['buffering', 'ready', 'ended'], [], setup.videoOutput]);
      expect(page.workerCount).toBe(setup.thread === 'worker' ? 1 : 0);
    },
  );

  test.for(['h264.mp4', 'vp9.webm'])('%s, with no sound, gives every frame and ends', async (file, { openPage }) => {
    const page = await openPlayer(openPage, setup);
    await page.evaluate(
      (file) => (app.load(file), app.player.seekTo(2000), app.player.play(), app.until('ended')),
      file,
    );
    await expectOnScreen(page, { number: 119 });
    expect(await shownNumbers(page)).toEqual(range(60, 120));
  });
});

describe.for(THREADS)('on the %s thread', (thread) => {
  test.for(['aac.m4a', 'opus.webm'])('%s, with no picture, gives every sample and ends', async (file, { openPage }) => {
    const page = await openPlayer(openPage, { thread });
    await playToEnd(page, file);
    await expectWholeSound(page, 4);
    expect(await page.frames()).toEqual([]);
  });

  test.for(['h264-aac-long.mp4', 'vp9-opus-long.webm'])(
    'the sound of %s has no gap while the page is blocked for 3 s',
    async (file, { openPage }) => {
      const page = await openPlayer(openPage, { thread });
      await page.evaluate((file) => app.play(file), file);
      await page.waitFor(() => app.player.currentPositionMs > 1000);
      await page.evaluate(() => app.block(3000));
      await page.waitFor(() => app.player.currentPositionMs > 5300);
      const { samples, sampleRate } = await page.audio();
      const beeps = findBeeps(samples, sampleRate).slice(0, 6);
      expect(findGaps(samples, sampleRate)).toEqual([]);
      expect(beeps.map((index) => (index - beeps[0]) / sampleRate)).toEqual(
        range(0, 6).map((second) => expect.closeTo(second, 2)),
      );
      expect((await page.frameOnScreen()).number).toBeGreaterThan(150);
    },
  );
});

test.for(['av1-opus.mp4', 'vp8-vorbis.webm', 'h264-mp3.mp4', 'h264-flac.mkv'])(
  '%s plays whole',
  async (file, { openPage }) => {
    const page = await openPlayer(openPage);
    await playToEnd(page, file);
    await expectOnScreen(page, { number: 59 });
    expect(await shownNumbers(page)).toEqual(range(0, 60));
    await expectWholeSound(page, 2);
  },
);

test.for([
  ['short-audio.mp4', 90, 1],
  ['short-video.mp4', 30, 3],
])('%s plays all of its longer track', async ([file, frameCount, seconds], { openPage }) => {
  const page = await openPlayer(openPage);
  await playToEnd(page, file);
  await expectOnScreen(page, { number: frameCount - 1 });
  expect(await shownNumbers(page)).toEqual(range(0, frameCount));
  await expectWholeSound(page, seconds);
});

test('a local file plays without a request', async ({ openPage, origin }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(async () => {
    const data = new File([await (await fetch('/media/vp8-vorbis.webm')).blob()], 'holiday.mp4');
    app.play({ uri: data.name, data });
    await app.until('ended');
  });
  await expectOnScreen(page, { number: 59 });
  expect(origin.requests.filter(({ path }) => path.includes('holiday'))).toEqual([]);
});

test('pausing holds picture and sound, and playing goes on with no frame lost', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(() => app.play('av1-opus.mp4'));
  await page.waitFor(() => app.player.currentPositionMs > 500);
  await page.evaluate(() => (app.player.pause(), new Promise((resolve) => setTimeout(resolve, 500))));
  const positionMs = await page.evaluate(() => app.player.currentPositionMs);
  expect(Math.abs((await page.frameOnScreen()).number - Math.floor(positionMs * 0.03))).toBeLessThanOrEqual(1);
  await page.evaluate(() => (app.player.play(), app.until('ended')));
  await expectOnScreen(page, { number: 59 });
  expect(await shownNumbers(page)).toEqual(range(0, 60));
  const { samples, sampleRate } = await page.audio();
  expect(findGaps(samples, sampleRate)).toHaveLength(1);
});

test('volume and mute act on the sound', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  const peakOfLast = async (seconds) => {
    const { samples, sampleRate } = await page.audio();
    return samples.subarray(-seconds * sampleRate).reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  };
  await page.evaluate(() => (app.player.setVolume(0.5), app.play('h264-aac-long.mp4')));
  await expect.poll(() => peakOfLast(0.1)).toBeCloseTo(0.05, 2);
  await page.evaluate(() => app.player.setMuted(true));
  await expect.poll(() => peakOfLast(0.1)).toBe(0);
  await page.evaluate(() => (app.player.setVolume(1), app.player.setMuted(false)));
  await expect.poll(() => peakOfLast(0.1)).toBeCloseTo(0.1, 2);
});

test('the language changes while playing, and no frame is lost', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(() => app.play('two-languages.mp4'));
  await page.waitFor(() => app.player.currentPositionMs > 1200);
  await page.evaluate(
    () => (app.player.setTrackSelectionParameters({ preferredAudioLanguages: ['fr'] }), app.until('ended')),
  );
  await expectOnScreen(page, { number: 119 });
  expect(await shownNumbers(page)).toEqual(range(0, 120));
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples, sampleRate);
  const toneAt = (index) => dominantFrequency(samples.subarray(index, index + sampleRate / 2), sampleRate);
  expect([toneAt(start + sampleRate / 4), toneAt(end - sampleRate * 0.75)]).toEqual([
    expect.closeTo(440, -1),
    expect.closeTo(660, -1),
  ]);
});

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
    expect(await page.frameOnScreen()).toBeUndefined();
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

test('the frame listener and the counters agree with what was shown', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(
    () => void app.player.onVideoFrame(({ periodTimeMs }) => (window.times ??= []).push(periodTimeMs)),
  );
  await playToEnd(page, 'av1-opus.mp4');
  await expectOnScreen(page, { number: 59 });
  const shown = await shownNumbers(page);
  expect(await page.evaluate(() => window.times.map((timeMs) => Math.round(timeMs * 0.03)))).toEqual(shown);
  expect(await page.evaluate(() => app.player.getCounters())).toMatchObject({
    video: { decoderInitCount: 1, renderedCount: shown.length, droppedCount: 60 - shown.length },
    audio: { decoderInitCount: 1 },
  });
});
