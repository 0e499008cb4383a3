import { readdirSync } from 'node:fs';
import { extname } from 'node:path';
import { MEDIA_DIRECTORY, readFixture } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { loadedFormats } from '../loaded-formats';
import { drain, sourceRig } from './period-rig';

// Streams are made of segments, which are not whole files.
const files = readdirSync(MEDIA_DIRECTORY, { recursive: true, encoding: 'utf8' })
  .filter((file) => !/^(hls|live)\b/.test(file))
  .sort();
const summarise = ({ timeUs, isKeyframe, data }) => [timeUs, isKeyframe, Buffer.from(data).toString('base64')];

test.each(loadedFormats)('$name gives the same samples when the connection keeps being cut', async (format) => {
  const name = files.find((file) => format.extensions.includes(extname(file).slice(1)));
  expect(name, 'a fixture in this container').toBeDefined();
  const file = readFixture(name!);
  const rig = sourceRig(file, { containerFormats: loadedFormats, network: { chunkBytes: 700 } });
  for (const part of [0.001, 0.01, 0.2, 0.5, 0.501, 0.9, 0.999]) {
    rig.network.addFault({ atPosition: Math.ceil(part * (file.length - 1)) });
  }
  const { streams, loadTo } = await rig.open();
  await loadTo(Infinity);

  const { tracks } = await extractAll(file);
  expect(tracks.map((_, index) => drain(streams.get(index)!).map(summarise))).toEqual(
    tracks.map(({ samples }) => samples.map(summarise)),
  );
  expect(rig.network.requests.filter(({ state }) => state === 'failed').length).toBeGreaterThan(3);
});
