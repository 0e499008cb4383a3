import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import { defaultSubtitleFormats } from '@exoweb/extractor';
import { expect, test } from 'vitest';
import { follow } from '../dash/live/live-dash-rig';
import { DrmRig, encrypting, idOf, LICENSE } from '../drm/drm-rig';
import { HlsRig, HOST } from '../hls/hls-rig';
import { fixtureRig, watch } from './analytics-rig';

const completed = ({ of }, wanted) =>
  of('loadCompleted')
    .filter(({ kind }) => kind === wanted)
    .map(({ uri, playbackId, bytes }) => [uri.split('/').at(-1), playbackId, bytes > 0]);

test('a segment index is a load of its own kind', async () => {
  const rig = fixtureRig(['dash/sidx/index.mpd']);
  await rig.playUntil({ state: 'ready' });
  expect(completed(rig, 'index')).toEqual(Array(2).fill([expect.stringMatching(/mp4$/), 1, true]));
});

test('so is a subtitle file', async () => {
  function Source({ mediaItem, ...options }) {
    const factory = new DefaultMediaSourceFactory({ ...options, subtitleFormats: defaultSubtitleFormats });
    return factory.createMediaSource(mediaItem);
  }
  const subtitles = [{ uri: `${HOST}hls/webvtt/main0.vtt`, language: 'en' }];
  const rig = new HlsRig({ uri: `${HOST}slow/h264-aac.mp4`, subtitles }, { Source });
  const record = watch({ player: rig.player });
  rig.select({ preferredTextLanguages: ['en'] });
  await rig.playOut();
  expect(completed(record, 'subtitles')).toEqual([['main0.vtt', 1, true]]);
});

test('so is a licence', async () => {
  const containerFormats = encrypting(() => ({ scheme: 'cenc', defaultKeyId: idOf(1) }));
  const rig = new DrmRig('slow/h264-aac.mp4', { licenseUri: LICENSE }, { containerFormats });
  const record = watch({ player: rig.player });
  await rig.playOut();
  expect(completed(record, 'license')).toEqual([['license', 1, true]]);
});

test('so is a request to a time server', async () => {
  const timing = '<UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="https://live.test/time"/>';
  const rig = follow({ edit: (text) => text.replace(/<UTCTiming[^>]*>/g, '').replace('</MPD>', `${timing}</MPD>`) });
  const record = watch({ player: rig.player });
  await rig.runUntil({ state: 'ready' });
  expect(completed(record, 'clock')).toEqual([['time', 1, true]]);
});
