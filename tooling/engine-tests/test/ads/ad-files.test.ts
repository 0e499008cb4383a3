import { PlaybackError } from '@exoweb/common';
import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import { readFixture } from '@exoweb/fixtures';
import { expect, test, vi } from 'vitest';
import '../../../../packages/exoplayer/src/ads/insert-ads';
import { EngineRig, media } from '../engine/engine-rig';
import { loadedFormats } from '../loaded-formats';
import { breakAt, scriptedLoader } from './ads-rig';

const ENDED = { state: 'ended' };
const FILM = 'https://app.test/film';
const AD = 'https://ads.test/ad';
const OWN_AD = 'https://app.test/ad';
const AD_FILE = 'mp4/moov-last.mp4';
const adOf = (uri, startMs, endMs) => ({ state: 'available', mediaItem: { uri, clip: { startMs, endMs } } });

async function fileRig(file, groups, { item, options, network } = {}) {
  const resources = { [FILM]: readFixture(file), [AD]: readFixture(AD_FILE), [OWN_AD]: readFixture(AD_FILE) };
  const rig = new EngineRig([], { network: { resources, ...network } });
  const loader = scriptedLoader(groups);
  const factory = new DefaultMediaSourceFactory({
    dataSource: rig.network,
    containerFormats: loadedFormats,
    adsLoader: loader,
    ...options,
  });
  const warnings = [];
  rig.player.on('warning', (warning) => warnings.push(warning));
  rig.player.setMediaSource(factory.createMediaSource({ uri: FILM, id: '1', ads: { tagUri: 'tag:' }, ...item }));
  rig.player.prepare();
  await rig.clock.advance(0);
  await vi.dynamicImportSettled();
  return Object.assign(rig, {
    loader,
    warnings,
    requestsFor: (uri) => rig.network.requests.filter(({ spec }) => spec.uri === uri),
  });
}

/** Checks the frames, and the sound, whose left channel is its time in its file. */
function expectPlayed(rig, parts) {
  const frames = parts.flatMap(([file, fromMs, toMs]) =>
    media[file].framesUs.filter((us, at, all) => us < toMs * 1000 && (all[at + 1] ?? Infinity) > fromMs * 1000),
  );
  expect(rig.screen.shown.map(({ image }) => image.origin.timeUs)).toEqual(frames);
  const heard = rig.speaker.heard();
  let at = 0;
  for (const [, fromMs, toMs] of parts) {
    expect(heard[at] * 1000).toBeCloseTo(fromMs, -0.4);
    at += ((toMs - fromMs) * rig.speaker.device.sampleRate) / 1000;
    expect(heard[at - 1] * 1000).toBeCloseTo(toMs, -0.4);
  }
  expect(heard.length).toBe(at);
}

test.each(['h264-aac.mp4', 'vp9-opus.webm'])(
  '%s is cut to the frame and the sample, and fetched once',
  async (file) => {
    const groups = [
      breakAt(0, adOf(AD, 0, 300)),
      breakAt(1450, adOf(AD, 0, 400), adOf(OWN_AD, 0, 100)),
      breakAt('end', adOf(AD, 0, 200)),
    ];
    const rig = await fileRig(file, groups, { item: { clip: { endMs: 2500 } }, network: { delayMs: 40 } });
    await rig.playUntil(ENDED);
    expectPlayed(rig, [
      [AD_FILE, 0, 300],
      [file, 0, 1450],
      [AD_FILE, 0, 400],
      [AD_FILE, 0, 100],
      [file, 1450, 2500],
      [AD_FILE, 0, 200],
    ]);
    const bytes = rig.requestsFor(FILM).reduce((sum, { bytesLoaded }) => sum + bytesLoaded, 0);
    expect(bytes).toBeLessThanOrEqual(readFixture(file).length);
    const anonymityOf = (uri) => [...new Set(rig.requestsFor(uri).map(({ spec }) => spec.isAnonymous === true))];
    expect([FILM, OWN_AD, AD].map(anonymityOf)).toEqual([[false], [false], [true]]);
    await rig.releaseAndCheck();
  },
);

test('a failing ad is retried once and at once, also after a stop in the middle of a file', async () => {
  const rig = await fileRig('h264-aac.mp4', [breakAt(1000, adOf(AD, 0, 600))]);
  await rig.playUntil(() => rig.player.isPlayingAd);
  rig.player.stop();
  const [before, stoppedAtMs] = [rig.requestsFor(AD).length, rig.clock.nowMs()];
  rig.network.addFault({
    uri: AD,
    times: 100,
    error: new PlaybackError('io-bad-http-status', 'busy', { httpStatus: 503 }),
  });
  rig.player.prepare();
  await rig.clock.advance(0);
  await vi.dynamicImportSettled();
  await rig.runUntil(() => rig.player.isPlaying);
  expect([rig.player.isPlayingAd, Math.round(rig.player.currentPositionMs / 100)]).toEqual([false, 10]);
  expect(rig.clock.nowMs() - stoppedAtMs).toBeLessThan(500);
  expect(rig.requestsFor(AD).length - before).toBe(2);
  expect(rig.warnings).toMatchObject([{ code: 'ad-playback-failed', httpStatus: 503, uri: AD }]);
});

test.each([
  ['with no loader warns', { options: { adsLoader: undefined } }, ['ad-load-failed']],
  ['with `ads: false` asks no loader', { item: { ads: false } }, []],
])('an item %s, and plays', async (_, setup, codes) => {
  const rig = await fileRig('h264-aac.mp4', [breakAt(0, adOf(AD))], setup);
  await rig.playUntil({ positionMs: 200 });
  expect([rig.loader.host, rig.player.durationMs, rig.warnings.map(({ code }) => code)]).toEqual([
    undefined,
    4000,
    codes,
  ]);
});
