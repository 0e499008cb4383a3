import { clipIdOf } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen } from '../player/open-player';

const entry = new URL('video-remote-page.ts', import.meta.url);

test('follows a Player of any kind, through a live window that slides', async ({ openPage }) => {
  const page = await openPage({ entry });
  const step = async (action) => {
    const value = await page.evaluate(action);
    return { value, events: await page.evaluate(() => app.drain(v).then(() => v.log.splice(0).join(' '))) };
  };

  expect(
    await step(() => {
      window.tv = new app.RemoteControl();
      tv.reportWindow(5000, {
        playbackState: 'ready',
        playWhenReady: true,
        positionMs: 94_000,
        volume: 0.5,
        repeatMode: 'one',
      });
      window.v = app.add('exo-video', tv);
      return [v.paused, v.volume, v.loop, String(v.duration), v.streamType, v.targetLiveWindow, v.liveEdgeStart];
    }),
  ).toEqual({
    value: [false, 0.5, true, 'Infinity', 'live', 100, 88],
    events:
      'loadstart play waiting durationchange loadedmetadata loadeddata canplay playing canplaythrough volumechange',
  });
  expect(
    await step(() => {
      tv.reportWindow(9000, { positionMs: 91_000 });
      return [v.currentTime, app.ranges(v.seekable), app.ranges(v.played), v.getStartDate().getTime() - 1e12];
    }),
  ).toEqual({ value: [95, [[4, 104]], [[94, 95]], 5000], events: '' });
  expect(await step(() => ((v.currentTime = 10), tv.currentPositionMs))).toEqual({
    value: 6000,
    events: 'seeking seeked',
  });
  expect((await step(() => ((v.currentTime = v.seekable.end(0)), v.currentTime))).value).toBe(98);
  expect((await step(() => tv.report({ playbackState: 'buffering' }))).events).toBe('waiting');
  expect((await step(() => tv.report({ playbackState: 'ready' }))).events).toBe('canplay playing canplaythrough');
  expect(await step(() => ((v.volume = 1), v.volume))).toEqual({ value: 0.5, events: '' });
  expect((await step(() => tv.report({ playWhenReady: false }))).events).toBe('pause');
  expect(await step(() => v.play().then(() => tv.isPlaying))).toEqual({ value: true, events: 'play playing' });

  await step(() => v.remove());
  expect(await page.evaluate(() => [tv.listenerCount, tv.isPlaying])).toEqual([0, true]);
  expect((await step(() => (tv.pause(), void document.body.append(v)))).events).toBe('pause');
});

test('joins a playing playlist, whose items look like one source after another', async ({ openPage, origin }) => {
  const page = await openPage({ entry });
  const result = await page.evaluate(async () => {
    const player = app.createPlayer();
    player.setMediaItems([
      { uri: 'media/slow/h264-aac-long.mp4' },
      { uri: 'media/slow/vp9-opus.webm', clip: { endMs: 600 } },
    ]);
    player.setVolume(0.5);
    player.prepare();
    player.play();
    await app.until(() => player.isPlaying);
    const changes = [];
    for (const name of ['timeline', 'positionDiscontinuity', 'playWhenReady', 'volume', 'muted', 'repeatMode']) {
      player.on(name, (event) => event?.reason === 'source-update' || changes.push(name));
    }
    const v = (window.v = app.add('exo-video', player));
    await app.once(v, 'timeupdate');
    const joined = [v.paused, v.duration, v.volume, ...changes];
    player.seekTo(11_600);
    await app.once(v, 'loadstart');
    v.log.length = 0;
    await app.once(v, 'ended');
    return {
      joined,
      log: app.withoutStalls(v.log.filter((type) => type !== 'resize').join(' ')),
      duration: v.duration,
      src: v.currentSrc,
    };
  });
  expect(result).toEqual({
    joined: [false, 12, 0.5],
    log: 'durationchange loadedmetadata loadeddata canplay playing canplaythrough pause ended',
    duration: 0.6,
    src: origin.url('/media/slow/vp9-opus.webm'),
  });
  await expectOnScreen(page, { number: 2, clipId: clipIdOf('slow/vp9-opus.webm') });

  // An error, and the Player's own retry.
  origin.fault('/media/slow/h264-aac.mp4', { status: 404 });
  expect(
    await page.evaluate(async () => {
      v.src = 'media/slow/h264-aac.mp4';
      await app.once(v, 'error');
      const { code, cause } = v.error;
      v.player.prepare();
      return [code, cause.code, cause.httpStatus, v.error];
    }),
  ).toEqual([4, 'io-bad-http-status', 404, null]);

  origin.live('/live', { segmentMs: 400, windowSegments: 6 });
  const drift = await page.evaluate(async () => {
    v.src = '/live/index.m3u8';
    await v.play();
    const error = () => v.getStartDate().getTime() + v.currentTime * 1000 - v.player.currentUnixTimeMs;
    const start = v.getStartDate().getTime();
    await app.until(() => v.seekable.start(0) > 0.3);
    return [v.getStartDate().getTime() - start, error()].map(Math.abs);
  });
  expect(Math.max(...drift)).toBeLessThan(100);
});

test('takes its source, poster and tracks from markup, also as that changes', async ({ openPage, origin }) => {
  const vtt = (...cues) =>
    `WEBVTT\n\n${cues.map((text, at) => `00:0${at}.000 --> 00:0${at + 1}.000\n${text}\n\n`).join('')}`;
  origin.route('/en.vtt', vtt('One', 'Two &lt;b>'));
  origin.route('/fr.vtt', vtt('Un', 'Deux'));
  origin.route('/chapters.vtt', vtt('<i>Start</i>', 'Rest'));
  origin.route('/thumbs.vtt', vtt('a.png#xywh=0,0,1,1', 'a.png#xywh=1,0,1,1'));
  const page = await openPage({ entry });
  const modes = () => page.evaluate(() => [...v.textTracks].map(({ kind, label, mode }) => `${kind} ${label} ${mode}`));
  const drawn = () =>
    page.evaluate(() => {
      const view = v.shadowRoot.querySelector('[part=subtitles]');
      return getComputedStyle(view).visibility === 'hidden' ? 'hidden' : view.shadowRoot.textContent;
    });

  // The parser makes the element before it has seen the children.
  await page.evaluate(async () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 48 });
    document.open();
    document.write(
      `<div id="stage" style="width: fit-content"><exo-video style="display: block" muted poster="${canvas.toDataURL()}">`,
    );
    window.v = document.querySelector('exo-video');
    v.player = app.createPlayer();
    await app.until(() => v.offsetWidth === 64);
    document.write(`<source src="/media/slow/h264-aac.mp4"><track src="/en.vtt" srclang="en" default>
      <track kind="chapters" src="/chapters.vtt"><track kind="metadata" label="thumbnails" src="/thumbs.vtt" default>`);
    document.close();
    await app.once(v, 'canplaythrough');
    await app.until(() => v.textTracks.length === 3 && v.textTracks[2].cues.length);
  });
  expect(await modes()).toEqual(['subtitles English showing', 'chapters  hidden', 'metadata thumbnails hidden']);
  expect(
    await page.evaluate(() => [v.player.muted, v.offsetWidth, v.offsetHeight, v.player.mediaMetadata]),
  ).toMatchObject([
    true,
    320,
    180,
    {
      storyboardUri: origin.url('/thumbs.vtt'),
      chapters: [
        { title: 'Start', startMs: 0, endMs: 1000 },
        { title: 'Rest', startMs: 1000, endMs: 2000 },
      ],
    },
  ]);
  const hasPoster = () => page.evaluate(() => v.shadowRoot.querySelector('[part=poster]').checkVisibility());
  expect(await hasPoster()).toBe(true);
  await expect.poll(drawn).toBe('One');

  expect(
    await page.evaluate(async () => {
      const changed = [...v.textTracks].map((track) => app.once(track, 'cuechange'));
      v.fastSeek(1.3);
      await Promise.all([...changed, app.once(v, 'seeked')]);
      await app.until(() => v.textTracks[0].activeCues[0]?.text.startsWith('Two'));
      return [v.currentTime, ...[...v.textTracks].map(({ activeCues }) => activeCues[0].getCueAsHTML().textContent)];
    }),
  ).toEqual([1, 'Two <b>', 'Rest', 'a.png#xywh=1,0,1,1']);
  await expect.poll(hasPoster).toBe(false);

  // A later track is no new source.
  expect(
    await page.evaluate(async () => {
      let reloads = 0;
      v.onloadstart = v.onemptied = () => reloads++;
      v.append(app.child('track', { src: '/fr.vtt', srclang: 'fr', label: 'Français', kind: 'captions' }));
      const { track } = await app.once(v.textTracks, 'addtrack');
      v.textTracks[0].mode = 'disabled';
      track.mode = 'hidden';
      await app.until(() => track.activeCues.length && v.readyState === 4);
      return [reloads, v.currentTime, track.activeCues[0].text];
    }),
  ).toEqual([0, 1, 'Deux']);
  expect(await drawn()).toBe('hidden');
  await expectOnScreen(page, { number: 5 });

  await page.evaluate(async () => {
    v.player.setTrackSelectionParameters({ preferredTextLanguages: ['en'] });
    await app.until(() => v.textTracks[0].mode === 'showing');
  });
  await expect.poll(drawn).toBe('Two <b>');

  await page.evaluate(async () => {
    v.querySelector('source').src = '/media/slow/vp9-opus.webm';
    await app.once(v, 'canplaythrough');
    await v.play();
    v.remove();
    await app.once(v, 'pause');
  });
  expect(await page.evaluate(() => [v.currentSrc, v.player.playWhenReady])).toEqual([
    origin.url('/media/slow/vp9-opus.webm'),
    false,
  ]);
});
