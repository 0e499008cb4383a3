import { fakeAudioFormat, fakeSamples } from '@exoweb/test-utils';
import '@exoweb/exoplayer/ads';
import { expect, test, vi } from 'vitest';
import { bytes, id3 } from '../../metadata/build-metadata';
import { metadataPlayer } from '../../metadata/metadata-rig';
import { adBreak } from './stitched-rig';

const TIMES_MS = [500, 1000, 1200, 1500, 1900, 2000, 3000];

/** Four seconds of sound with a tag at each of the times, and two ads from 1 s to 2 s. */
async function open() {
  const createExtractor = (output) => {
    const [audio, tags] = [output.addTrack(fakeAudioFormat), output.addTrack({ type: 'metadata', codec: 'id3' })];
    output.endTracks();
    const getSeekPoints = () => ({ before: { timeUs: 0, position: 0 } });
    output.seekMap({ durationUs: 4e6, isSeekable: true, getSeekPoints });
    const push = () => {
      for (const sample of fakeSamples({ endUs: 4e6 })) audio.sample(sample);
      for (const ms of TIMES_MS) tags.sample({ timeUs: ms * 1000, isKeyframe: true, data: id3(['TIT2', 3, `${ms}`]) });
      return 'done';
    };
    return { push, end: () => 'done', seek() {} };
  };
  const format = { name: 'test', extensions: [], mimeTypes: [], sniff: () => true, load: async () => createExtractor };
  const adBreaks = [adBreak('mid', 1000, { durationMs: 500, skipOffsetMs: 0 }, 500)];
  const rig = metadataPlayer([{ uri: 'film', data: bytes(1), adBreaks }], { containerFormats: [format] });
  const { player } = rig;
  const heard = [];
  player.on('timedMetadata', ({ entries, positionMs }) => {
    const part = player.isPlayingAd ? `ad${player.currentAdIndexInAdGroup}` : 'content';
    heard.push(`${/\d{3,}/.exec(JSON.stringify(entries))} in ${part} at ${Math.round(positionMs)}`);
  });
  player.prepare();
  await rig.clock.advance(10);
  await vi.dynamicImportSettled();
  return { ...rig, heard };
}

test("timed metadata fires once, in the part that it lies in, with the content's position", async () => {
  const { playUntil, heard } = await open();
  await playUntil({ state: 'ended' });
  expect(heard).toEqual([
    '500 in content at 500',
    '1000 in ad0 at 1000',
    '1200 in ad0 at 1000',
    '1500 in ad1 at 1000',
    '1900 in ad1 at 1000',
    '2000 in content at 1000',
    '3000 in content at 2000',
  ]);
});

test('the timed metadata of what is skipped or sought over does not fire', async () => {
  const { player, playUntil, heard } = await open();
  await playUntil({ positionMs: 100 });
  player.seekTo(1800);
  await playUntil(() => player.isPlayingAd && player.currentPositionMs >= 50);
  player.skipAd();
  await playUntil({ state: 'ended' });
  expect(heard).toEqual([
    '1000 in ad0 at 1800',
    '1500 in ad1 at 1800',
    '1900 in ad1 at 1800',
    '3000 in content at 2000',
  ]);
});
