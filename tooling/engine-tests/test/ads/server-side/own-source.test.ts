import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import { ServerSideAdInsertionMediaSource } from '@exoweb/exoplayer/ads';
import { hlsFormat } from '@exoweb/source-hls/format';
import { expect, test, vi } from 'vitest';
import { HlsRig, HOST } from '../../hls/hls-rig';
import { ADS, playlist, tag } from '../../hls/interstitials/interstitials-rig';
import { adBreak, recordParts } from './stitched-rig';

const createHlsSource = await hlsFormat.load();
const streamingFormats = [{ ...hlsFormat, load: async () => createHlsSource }];
const files = {
  ...ADS,
  'plain.m3u8': playlist(3),
  'marked.m3u8': playlist(3, tag('p', 0, 'CUE="PRE",X-ASSET-URI="a.m3u8"'), tag('m', 2, 'X-ASSET-URI="a.m3u8"')),
};

/** The factory of docs/ads.md. */
function Source({ mediaItem: item, ...defaults }) {
  const source = new DefaultMediaSourceFactory({ ...defaults, streamingFormats }).createMediaSource(item);
  if (item.ads || item.adBreaks) return source;
  return new ServerSideAdInsertionMediaSource({ source, onStreamTimeline: () => [adBreak('found', 1000, 500)] });
}

test.each([
  ['plain.m3u8', {}, 'found0'],
  ['marked.m3u8', {}, 'found0'],
  ['plain.m3u8', { adBreaks: [adBreak('given', 1000, 500)] }, 'given0'],
])("an app's own source plays %s with %j", async (name, item, ad) => {
  const rig = new HlsRig({ uri: HOST + name, ...item }, { files, Source });
  const parts = recordParts(rig.player);
  for (let step = 0; step < 4; step++) await rig.clock.advance(10).then(vi.dynamicImportSettled);
  await rig.playOut();
  expect([parts, rig.durationMs, rig.warnings]).toEqual([['content', ad, 'content'], 2500, []]);
  expect(rig.requested.filter((each) => each.startsWith('a.m3u8'))).toEqual([]);
});
