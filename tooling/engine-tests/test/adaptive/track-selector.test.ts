import { DefaultTrackSelector } from '@exoweb/exoplayer';
import { expect, test } from 'vitest';

function choose(formats, parameters = {}) {
  const group = { id: 'g', type: formats[0].type, formats };
  const candidate = { group, rendererIndex: 0, support: formats.map(({ support = 'supported' }) => support) };
  return new DefaultTrackSelector().selectTracks([candidate], parameters)[0].trackIndices;
}

const video = (codec, height, kbps, more) => ({
  type: 'video',
  codec,
  width: height && (height * 16) / 9,
  height,
  bitrate: kbps * 1000,
  ...more,
});
const PQ = { color: { transfer: 16 } };
const AVC = [video('avc1.42c01e', 360, 400), video('avc3.4d401f', 720, 2000), video('avc1.640028', 1080, 5000)];

test.each([
  ['profiles and levels mix', AVC, [2, 1, 0]],
  ['frame rates mix', [...AVC, video('avc1.64002a', 1080, 7000, { frameRate: 60 })], [3, 2, 1, 0]],
  ['two whole ladders do not', [...AVC, video('hvc1.1', 360, 450), video('hev1.1', 1080, 3000)], [2, 1, 0]],
  ['a ladder with no low rungs borrows them', [...AVC, video('hvc1.1', 2160, 4500)], [3, 1, 0]],
  ['SDR wins at the same size', [video('hvc1.2', 1080, 6000, PQ), video('hvc1.1', 1080, 5000)], [1]],
  ['what cannot be decoded is out', [...AVC, video('av01.0', 2160, 9000, { support: 'unsupported' })], [2, 1, 0]],
  [
    'so is too high a level',
    [...AVC, video('avc1.640033', 2160, 9000, { support: 'exceeds-capabilities' })],
    [2, 1, 0],
  ],
  ['sizes may be unknown', [video('avc1', undefined, 400), video('avc1', undefined, 900)], [1, 0]],
  ['trick play is out', [...AVC, video('avc1', 360, 50, { roles: ['trick-play'] })], [2, 1, 0]],
])('in a video ladder, %s', (_, formats, indices) => expect(choose(formats)).toEqual(indices));

test.each([
  [{ maxVideoHeight: 720 }, [1, 0]],
  [{ maxVideoBitrate: 1 }, [0]],
  [{ maxVideoHeight: 360, overrides: { video: { groupId: 'g', trackIndices: [1, 2] } } }, [2, 1]],
])('%j leaves %j', (parameters, indices) => expect(choose(AVC, parameters)).toEqual(indices));

test('sound adapts only within one layout and rate', () => {
  const formats = [
    [2, 48_000, 64],
    [2, 48_000, 128],
    [2, 24_000, 32],
    [6, 48_000, 384],
  ].map(([channelCount, sampleRate, kbps]) => {
    return { type: 'audio', codec: 'mp4a.40.2', channelCount, sampleRate, bitrate: kbps * 1000 };
  });
  expect([choose(formats), choose(formats, { maxAudioChannelCount: 2 })]).toEqual([[3], [1, 0]]);
});
