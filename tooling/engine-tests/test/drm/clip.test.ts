import { expect, test } from 'vitest';
import { DrmRig, encrypting, HOST, idOf, LICENSE } from './drm-rig';

test('sound that is waiting for its key is not taken for the end of a clip', async () => {
  const file = 'slow/h264-aac.mp4';
  const containerFormats = encrypting(
    ({ type }) => type === 'audio' && { scheme: 'cenc', defaultKeyId: idOf(1) },
    ({ timeUs }) => timeUs >= 500_000 && {},
  );
  const rig = new DrmRig(file, undefined, { containerFormats });
  rig.player.setMediaItem({ uri: HOST + file, drm: { licenseUri: LICENSE }, clip: { endMs: 1200 } });
  rig.server.addFault({ times: 3 });
  await rig.runUntil({ state: 'ended' });
  expect(rig.audio.presented.at(-1).sample.timeUs).toBeGreaterThan(1_170_000);
});
