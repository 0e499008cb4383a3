import { readFixture } from '@exoweb/fixtures';
import { expect, test } from 'vitest';
import { loadedFormats } from '../loaded-formats';
import { drain, periodRig, ticks, times } from '../progressive/period-rig';
import { toyFile } from '../progressive/toy-container';

test('real gaps in a file, however long, lose no sample', async () => {
  const spans = [
    [0, 2],
    [30, 30.1],
    [60, 75],
    [100, 101],
  ];
  const file = toyFile({ seconds: 101, frameBytes: 100, tracks: [{ type: 'audio', spans }] });
  const { streams, loadTo, warnings } = await periodRig(file);
  await loadTo(Infinity);
  expect(times(drain(streams.get(0)))).toEqual(spans.flatMap(([from, to]) => ticks(from, to)));
  expect(warnings).toEqual([]);
});

test('a seek into the middle of a Matroska GOP does not load the GOP before', async () => {
  const file = readFixture('vp9-opus-long.webm');
  const firstByteFor = async (positionUs) => {
    const options = { containerFormats: loadedFormats, network: { chunkBytes: 1500 } };
    const { period, network, loadTo } = await periodRig(file, options);
    await loadTo(Infinity);
    period.seekTo(11_900_000);
    period.discardBuffer(11_900_000, false);
    period.seekTo(positionUs);
    await loadTo(positionUs);
    return network.requests.at(-1).position;
  };
  // Right at a keyframe, the pre-roll of the sound does lie in the GOP before.
  expect(await firstByteFor(6_500_000)).toBeGreaterThan(await firstByteFor(6_010_000));
});
