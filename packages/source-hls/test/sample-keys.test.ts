import { expect, test } from 'vitest';
import { SampleKeys } from '../src/segments/sample-keys';

const [keyId, iv, key, playlistIv] = [1, 2, 3, 4].map((byte) => new Uint8Array(16).fill(byte));
const protection = { scheme: 'cbcs', defaultKeyId: keyId };
const sample = { timeUs: 0, isKeyframe: true, data: new Uint8Array(1) };

function openMp4Track() {
  const written = [];
  const keys = new SampleKeys('mp4', undefined);
  const addTrack = (format) => ({
    format: (next) => (format = next),
    sample: ({ encryption }) => written.push([format.protection, encryption]),
  });
  return { keys, written, track: keys.wrap({ addTrack }).addTrack({ type: 'video', codec: 'avc1', protection }) };
}

test('MP4 is clear until its first key, and then its samples have that key and their own IV', () => {
  const { keys, written, track } = openMp4Track();
  track.sample(sample);
  keys.current = { key, iv: playlistIv, systemIds: [] };
  track.sample({ ...sample, encryption: { keyId, iv } });
  expect(written).toEqual([
    [undefined, undefined],
    [
      { ...protection, hasKeys: true },
      { keyId, iv, key },
    ],
  ]);
});

test('a sample that is encrypted though the playlist has no key keeps its protection', () => {
  const { written, track } = openMp4Track();
  track.sample({ ...sample, encryption: { keyId, iv } });
  expect(written).toMatchObject([[protection, { keyId, iv }]]);
});
