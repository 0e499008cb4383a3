import { describe, expect, test } from 'vitest';
import { adBreak, play } from '../ads/server-side/stitched-rig';
import { HOST } from '../hls/hls-rig';
import { InterstitialsRig, list, playlist, tag } from '../hls/interstitials/interstitials-rig';
import { watch } from './analytics-rig';

const near = (value) => expect.closeTo(value, -2);
const partOf = ({ ad }) => (ad ? `${ad.groupId}${ad.indexInGroup}` : 'content');
const bytesOf = ({ network }) => network.requests.reduce((sum, { bytesLoaded }) => sum + bytesLoaded, 0);
const partsOf = (events) => events.map(partOf).filter((part, at, all) => part !== all[at - 1]);

/** Starts again, so as to listen from before the first request. */
function listen({ player }) {
  player.stop();
  const record = watch({ player });
  player.prepare();
  return record;
}

describe('stitched ads', () => {
  const skippable = { durationMs: 600, skipOffsetMs: 0 };
  const breaks = [adBreak('pre', 0, 400), adBreak('mid', 1400, skippable, 400), adBreak('post', 3600, 400)];

  test('are ad time in one playback, with no seek or stall', async () => {
    const rig = play('hls/ts/index.m3u8', { breaks });
    const { of, ended } = listen(rig);
    await rig.playOut();
    const playing = of('stateChanged').filter(({ playbackState }) => playbackState === 'ready');
    expect(partsOf(playing)).toEqual(['pre0', 'content', 'mid0', 'mid1', 'content', 'post0']);
    expect(ended).toMatchObject([
      { endReason: 'ended', playTimeMs: near(4000), adTimeMs: near(1800), seekCount: 0, stallCount: 0 },
    ]);
    expect(ended[0].bytesLoaded).toBe(bytesOf(rig));
  });

  test('count a seek that they hold up once, and a skip not at all', async () => {
    const rig = play('hls/ts/index.m3u8', { breaks });
    const { ended } = listen(rig);
    await rig.playUntil(() => rig.player.isPlaying && !rig.player.isPlayingAd);
    rig.player.seekTo(1800);
    await rig.playUntilAd('mid', 200);
    rig.player.skipAd();
    await rig.playOut();
    expect(ended).toMatchObject([{ playTimeMs: near(1800), adTimeMs: near(1400), seekCount: 1, stallCount: 0 }]);
  });
});

test('interstitials are ad time in one playback, and their loads name them', async () => {
  const main = playlist(4, tag('mid', 2, 'X-ASSET-LIST="list.json",X-RESUME-OFFSET=0'));
  const assets = list([
    ['a.m3u8', 1],
    ['b.m3u8', 2],
  ]);
  const rig = new InterstitialsRig(`${HOST}main.m3u8`, { files: { 'main.m3u8': main, 'list.json': assets } });
  const { of, ended } = listen(rig);
  await rig.playOut();
  const loads = of('loadStarted').filter(({ kind }) => kind !== 'media');
  expect(loads.map((load) => [load.kind, new URL(load.uri).pathname, load.ad?.indexInGroup])).toEqual([
    ['manifest', '/main.m3u8', undefined],
    ['other', '/list.json', undefined],
    ['manifest', '/a.m3u8', 0],
    ['manifest', '/b.m3u8', 1],
  ]);
  expect(ended).toMatchObject([
    { playTimeMs: near(7000), adTimeMs: near(3000), seekCount: 0, stallCount: 0, bytesLoaded: bytesOf(rig) },
  ]);
});
