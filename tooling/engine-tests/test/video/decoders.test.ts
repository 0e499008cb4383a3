import { PlaybackError } from '@exoweb/common';
import { fakeVideoFormat } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { OFFSET_US, plainStream, range, VideoRig } from './video-rig';

const hevc = { ...fakeVideoFormat, codec: 'hvc1.1.6.L93.B0' };
const failsAt = (timeMs) => (sample) => sample.timeUs === OFFSET_US + timeMs * 1000;

test.for([
  ['does not support the format', { supportsFormat: () => 'unsupported' }, 2000],
  ['fails to start', { failsToStart: true }, 2000],
  ['fails before its first picture', { holdCount: 5, failsOn: failsAt(160) }, 2000],
  ['fails with the whole stream inside it', { holdCount: 5, decodeTimeMs: 5, failsOn: failsAt(80) }, 120],
])('the next decoder takes over from one that %s', async ([, first, endMs]) => {
  const rig = new VideoRig({ decoders: [first, {}] });
  await rig.play(plainStream(endMs));
  await rig.untilEnded();
  expect(rig.shownMs).toEqual(range(0, endMs));
  expect(rig.factories.map((each) => each.openDecoderCount)).toEqual([0, 1]);
});

test('a decoder that fails on a format it was switched to is replaced', async () => {
  const rig = new VideoRig({ decoders: [{ failsOn: failsAt(400) }, {}] });
  await rig.play(plainStream(400));
  await rig.until(() => rig.renderer.hasReadStreamToEnd);
  rig.replace(plainStream(400, { ...fakeVideoFormat, width: 7680 }), { startMs: 400 });
  await rig.untilEnded();
  expect(rig.shownMs).toEqual(range(0, 800));
});

test.for([
  [{ supportsFormat: () => 'unsupported' }, 'decoder-unsupported: this browser cannot decode SUBJECT'],
  [{ failsToStart: true }, 'decoder-init-failed: no decoder would start for SUBJECT: fake failed to start'],
  [{ failsOn: failsAt(0) }, `decoding-failed: could not decode SUBJECT: bad sample at ${OFFSET_US}`],
])('when no decoder works, the error names the codec and the item (%#)', async ([decoder, message]) => {
  const rig = new VideoRig({ decoders: [decoder, decoder] });
  rig.enable(plainStream(400, hevc));
  await rig.until(() => rig.error);
  expect(rig.error.message).toBe(message.replace('SUBJECT', 'HEVC (hvc1.1.6.L93.B0) in film.mkv'));
});

test('a failure mid-stream is thrown after the pictures before it, and a seek recovers', async () => {
  const rig = new VideoRig({ decoders: [{ failsOn: failsAt(400) }] });
  await rig.play(plainStream(2000));
  await rig.until(() => rig.error);
  expect([rig.error.code, rig.shownMs.at(-1)]).toEqual(['decoding-failed', 360]);
  rig.error = undefined;
  rig.seek(1000);
  await rig.clock.advance();
  expect(rig.shownMs.at(-1)).toBe(1000);
  expect(rig.renderer.counters).toMatchObject({ decoderInitCount: 2, decoderReleaseCount: 1 });
});

test('a decoder that starts after the renderer was reset is closed unused', async () => {
  const rig = new VideoRig({ decoders: [{ startDelayMs: 50 }] });
  rig.enable(plainStream(400));
  await rig.clock.advance(10);
  rig.disable();
  rig.renderer.reset();
  await rig.clock.advance(100);
  expect(rig.factory).toMatchObject({ createdCount: 1, openDecoderCount: 0, samples: [] });
});

test('a decoder that is still starting for another format is not used', async () => {
  const rig = new VideoRig({ decoders: [{ startDelayMs: 50 }] });
  rig.enable(plainStream(400));
  await rig.clock.advance(10);
  rig.disable();
  await rig.play(plainStream(400, { ...hevc, width: 640 }));
  expect(rig.host.videoSizes).toEqual([{ width: 640, height: 180 }]);
  expect(rig.factory).toMatchObject({ createdCount: 2, openDecoderCount: 1 });
});

test('support is the best answer of any decoder', async () => {
  const answers = ['unsupported', 'exceeds-capabilities'];
  const { renderer } = new VideoRig({ decoders: answers.map((answer) => ({ supportsFormat: () => answer })) });
  expect(await renderer.supportsFormat(hevc)).toBe('exceeds-capabilities');
});

test('a decoder that cannot say why is an error only if no other supports the format', async () => {
  const supportsFormat = () => {
    throw new PlaybackError('webcodecs-unavailable', 'none here');
  };
  const alone = new VideoRig({ decoders: [{ supportsFormat }] });
  await expect(alone.renderer.supportsFormat(hevc)).rejects.toMatchObject({ code: 'webcodecs-unavailable' });
  expect(await new VideoRig({ decoders: [{ supportsFormat }, {}] }).renderer.supportsFormat(hevc)).toBe('supported');
});

test('encrypted samples reach no decoder', async () => {
  const rig = new VideoRig();
  const format = { ...hevc, protection: { scheme: 'cenc' } };
  expect(await rig.renderer.supportsFormat(format)).toBe('unsupported-drm');
  rig.enable(plainStream(400, format));
  await rig.until(() => rig.error);
  expect([rig.error.code, rig.factory.createdCount]).toEqual(['drm-unsupported', 0]);
});
