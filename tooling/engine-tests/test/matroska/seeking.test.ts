import { extractAll, Extraction } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { film, messages, times } from './build-matroska';

/** Reads until the video has reached `untilUs`. */
async function open(bytes, untilUs = 0, options = {}) {
  const extraction = await Extraction.open(bytes, { chunkSizes: [64], ...options });
  const media = extraction.read(({ tracks }) => tracks[0].samples.at(-1)?.timeUs >= untilUs);
  return { extraction, ...media };
}

function seek(extraction, timeUs) {
  extraction.seek(timeUs);
  const media = extraction.read(({ tracks }) => tracks[0].samples.at(-1)?.timeUs > timeUs);
  return { ...media, startsUs: media.tracks.map((track) => times(track)[0]) };
}

describe('with Cues at the end', () => {
  const { bytes, clusterPositions, cuesPosition } = film();

  test('playback starts, and goes to the end, without a jump', async () => {
    const media = await extractAll(bytes);
    expect(media.jumps).toEqual([]);
    expect(media.seekMap.durationUs).toBe(10_000_000);
  });

  test('the first seek goes by way of the Cues, and later ones go straight', async () => {
    const { extraction, seekMap } = await open(bytes);
    expect(seekMap.getSeekPoints(7_500_000)).toEqual({ before: { timeUs: 7_500_000, position: cuesPosition } });
    expect(seek(extraction, 7_500_000)).toMatchObject({
      jumps: [clusterPositions[7]],
      startsUs: [7_000_000, 7_000_000],
    });
    expect(seekMap.getSeekPoints(4_500_000)).toEqual({
      before: { timeUs: 4_000_000, position: clusterPositions[4] },
      after: { timeUs: 5_000_000, position: clusterPositions[4] },
    });
    expect(seek(extraction, 4_500_000).jumps).toEqual([]);
  });

  test('a seek into what has been read needs no Cues', async () => {
    const { seekMap } = await open(bytes, 3_000_000);
    expect(seekMap.getSeekPoints(2_500_000).before).toEqual({ timeUs: 2_000_000, position: clusterPositions[2] });
  });

  test('a seek to a keyframe takes the pre-roll from the Cluster before, and no video from there', async () => {
    const { extraction } = await open(bytes);
    expect(seek(extraction, 7_000_000)).toMatchObject({
      jumps: [clusterPositions[6]],
      startsUs: [7_000_000, 6_920_000],
    });
  });

  test('audio that is stored well ahead of the video is found too', async () => {
    const { extraction } = await open(film({ audioLeadMs: 500 }).bytes, 1_000_000);
    expect(seek(extraction, 7_400_000).startsUs).toEqual([7_000_000, 7_320_000]);
  });

  test('a seek that interrupts the fetch of the Cues does not lose them', async () => {
    const { extraction } = await open(bytes);
    extraction.seek(3_500_000);
    extraction.read(() => true);
    expect(seek(extraction, 7_500_000).jumps).toEqual([clusterPositions[7]]);
  });
});

describe('without Cues', () => {
  const { bytes, clusterPositions } = film({ listsCues: false });

  test('a seek ahead scans, and emits nothing that it passes', async () => {
    const { extraction, seekMap } = await open(bytes, 2_000_000);
    expect(seekMap.getSeekPoints(7_500_000).before).toEqual({ timeUs: 7_500_000, position: clusterPositions[2] });
    expect(seek(extraction, 7_500_000)).toMatchObject({ startsUs: [7_000_000, 7_420_000], warnings: [] });
    expect(seekMap.getSeekPoints(5_500_000).before).toEqual({ timeUs: 5_000_000, position: clusterPositions[5] });
  });

  test('a seek past the end gives the last pictures', async () => {
    const { extraction } = await open(bytes);
    expect(seek(extraction, 60_000_000).startsUs[0]).toBe(9_000_000);
  });
});

describe('with wrong Cues', () => {
  test.each([
    ['point inside Clusters', (cue) => ({ ...cue, position: cue.position + 31 })],
    ['point much too late', (cue, _, positions) => ({ ...cue, position: positions[9] })],
    ['point at no Cluster', (cue, _, positions) => ({ ...cue, position: positions[10] })],
  ])('cues that %s give way to a scan, with a warning', async (_, editCue) => {
    const media = seek((await open(film({ editCue }).bytes)).extraction, 6_500_000);
    expect(media.startsUs).toEqual([6_000_000, 6_420_000]);
    expect(messages(media)).toEqual([expect.stringContaining('Cues of the Matroska file are wrong')]);
  });

  test.each([
    ['point too early', (cue, _, positions) => ({ ...cue, position: positions[1] })],
    ['state times that are a little early', (cue) => ({ ...cue, ticks: Math.max(0, cue.ticks - 300) })],
    ['point outside the file', (cue) => ({ ...cue, position: 1e9 })],
  ])('cues that %s still lead to the right keyframe', async (_, editCue) => {
    const media = seek((await open(film({ editCue }).bytes)).extraction, 6_900_000);
    expect(media.startsUs[0]).toBe(6_000_000);
    expect(media.startsUs[1]).toBeLessThanOrEqual(6_820_000);
  });

  test.each([false, true])(
    'Cues lost to truncation give way to a scan (length unknown: %s)',
    async (isLengthUnknown) => {
      const { bytes, clusterPositions } = film();
      const { extraction } = await open(bytes.subarray(0, clusterPositions[8]), 0, { isLengthUnknown });
      expect(seek(extraction, 6_500_000).startsUs).toEqual([6_000_000, 6_420_000]);
    },
  );
});
