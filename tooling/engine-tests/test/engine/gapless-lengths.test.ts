import { ALBUM_CUTS, readFixture } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import { expect, test } from 'vitest';

test.each(['flac', 'mp3', 'm4a', 'ogg', 'opus', 'webm'])(
  'each .%s of an album lasts exactly as long as what was encoded',
  async (extension) => {
    for (const part of [1, 2, 3]) {
      const { tracks, seekMap } = await extractAll(readFixture(`gapless/part-${part}.${extension}`));
      const { sampleRate } = tracks[0].format;
      const cuts = ALBUM_CUTS[sampleRate];
      expect(Math.round((seekMap.durationUs * sampleRate) / 1e6)).toBe(cuts[part] - cuts[part - 1]);
    }
  },
);
