import { expect, test } from 'vitest';
import { loadedFormats } from '../loaded-formats';
import { drain, periodRig, times } from '../progressive/period-rig';
import { AAC, H264, Muxer, range } from './build-ts';

const file = new Muxer([H264, AAC]).play(30, { gop: 100, pictureBytes: 1500, soundLead: -40_000 }).take();

test.each([0, 19_000_000])('a period that starts at %i us learns the duration, and seeks exactly', async (startUs) => {
  const rig = await periodRig(file, { containerFormats: loadedFormats, network: { chunkBytes: 16_384 }, startUs });
  expect(rig.selected.positionUs).toBe(startUs);
  await rig.loadTo(startUs + 2_000_000);
  expect(rig.window()).toMatchObject({ durationUs: 30_000_000, isSeekable: true });
  for (const positionUs of [27_990_000, 9_000_000]) {
    expect(rig.period.seekTo(positionUs)).toBe(positionUs);
    await rig.loadTo(Infinity);
    const keyframe = 100 * Math.floor(positionUs / 4_000_000);
    expect(times(drain(rig.streams.get(0)))).toEqual(range(keyframe, 750, 40_000));
    expect(times(drain(rig.streams.get(1)))[0]).toBeLessThanOrEqual(positionUs - 42_000);
    rig.period.discardBuffer(30_000_000, false);
  }
});
