import { mp3Format } from '@exoweb/extractor/mp3';
import { Extraction } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { loadedFormats } from '../loaded-formats';
import { drain, periodRig } from '../progressive/period-rig';
import { cbrFrames, concat, frame, numberOf, timeOf, vbrFrames, withVbri, withXing } from './build-mp3';

// A fake clock does not wait for an import.
await mp3Format.load();

const COUNT = 8000;
const [cbr, vbr] = [cbrFrames(COUNT), vbrFrames(COUNT)];
const xing = withXing(vbr);
const DELAY = 576 + 529;
const TRIMS = [undefined, 2000 - 529 - 1152, 1152];

async function open(file: Uint8Array) {
  const extraction = await Extraction.open(file, { chunkSizes: [16_384] });
  return { extraction, opened: extraction.read(({ tracks }) => tracks[0]!.samples.length > 0) };
}

/** Seeks to a frame, reads to the end, and measures how far the times are from the truth. */
function seek(extraction: Extraction, number: number, delay: number) {
  const timeUs = timeOf(number * 1152 - delay) + 1;
  const { position } = extraction.read(() => true).seekMap.getSeekPoints(timeUs).before;
  extraction.seek(timeUs);
  const { tracks, seekMap, warnings } = extraction.read();
  const { samples } = tracks[0]!;
  const errorUs = Math.max(...samples.map((each) => Math.abs(each.timeUs - timeOf(numberOf(each) * 1152 - delay))));
  const preRoll = samples.filter((each) => each.timeUs <= timeUs).slice(0, -3);
  expect(preRoll.reduce((sum, { data }) => sum + data.length - 38, 0)).toBeGreaterThanOrEqual(511);
  expect(warnings).toEqual([]);
  const trims = samples.slice(-3).map(({ trimEndFrames }) => trimEndFrames);
  return { position, errorUs, trims, last: samples.at(-1)!, durationUs: seekMap.durationUs };
}

describe('is exact', () => {
  test.each([
    ['far into CBR with an Info frame', withXing(cbr, { name: 'Info' }), 6000, 2_400_000],
    ['near the start of large VBR', xing, 1000, 0],
    ['near the end of large VBR', xing, 7700, 3_500_000],
    ['far into small VBR', withXing(vbrFrames(3500)), 2500, 0],
  ])('%s', async (_, file, number, minPosition) => {
    const { extraction, opened } = await open(file);
    const result = seek(extraction, number, DELAY);
    expect(result).toMatchObject({ errorUs: 0, trims: TRIMS, durationUs: opened.seekMap.durationUs });
    expect(result.position).toBeGreaterThan(minPosition);
  });

  test('far into CBR with no header, whose duration is known from its size', async () => {
    const { extraction, opened } = await open(concat(cbr));
    expect(opened.seekMap.durationUs).toBe(timeOf(COUNT * 1152));
    const { errorUs, position } = seek(extraction, 6000, 0);
    expect(errorUs).toBe(0);
    expect(position).toBeGreaterThan(2_400_000);
  });

  test('in VBR that has been read, without scanning again', async () => {
    const { extraction } = await open(concat(vbr));
    extraction.read();
    const { errorUs, position } = seek(extraction, 5000, 0);
    expect(errorUs).toBe(0);
    expect(concat(vbr.slice(0, 5000)).length - position).toBeLessThan(40_000);
  });

  test('in VBR that starts like CBR', async () => {
    const { extraction } = await open(concat([...cbr.slice(0, 200), ...vbr.slice(200, 4000)]));
    expect(seek(extraction, 2500, 0).errorUs).toBe(0);
  });

  test('through the player, from the start of a clip', async () => {
    const options = { containerFormats: loadedFormats, network: { chunkBytes: 16_384 } };
    const rig = await periodRig(xing, { ...options, startUs: timeOf(7800 * 1152) });
    await rig.loadTo(Infinity);
    const samples = drain(rig.streams.get(0)!);
    expect(numberOf(samples[0]!)).toBeLessThan(7798);
    expect(samples.map(({ timeUs }) => timeUs)).toEqual(samples.map((each) => timeOf(numberOf(each) * 1152 - DELAY)));
    expect(rig.network.requests.reduce((sum, each) => sum + each.bytesLoaded, 0)).toBeLessThan(500_000);
  });
});

describe('far into large VBR', () => {
  test('follows the Xing table, and still ends on the last sample of the recording', async () => {
    const { errorUs, trims, last, durationUs } = seek((await open(xing)).extraction, 5000, DELAY);
    expect(errorUs).toBeLessThan(timeOf(COUNT * 1152) / 256);
    expect(trims).toEqual(TRIMS);
    expect(Math.abs(last.timeUs - timeOf(TRIMS[1]!) - durationUs!)).toBeLessThanOrEqual(1);
  });

  test('follows the VBRI table', async () => {
    expect(seek((await open(withVbri(vbr))).extraction, 5050, 0).errorUs).toBeLessThan(100_000);
  });

  test('goes by the average bitrate if there is no table', async () => {
    const even = Array.from({ length: COUNT }, (_, i) => frame(i, i % 2 ? 96 : 160));
    const { errorUs, position } = seek((await open(concat(even))).extraction, 5000, 0);
    expect(errorUs).toBeLessThan(1_000_000);
    expect(position).toBeGreaterThan(2_000_000);
  });
});

test('a seek past what is left of a truncated file ends it', async () => {
  const options = { containerFormats: loadedFormats, network: { chunkBytes: 16_384 } };
  const rig = await periodRig(xing.subarray(0, concat(vbr.slice(0, 5000)).length + 500), options);
  rig.period.seekTo(rig.window().durationUs! - 1);
  await rig.loadTo(Infinity);
  expect(numberOf(drain(rig.streams.get(0)!).at(-1)!)).toBe(4999);
  expect(Math.abs(rig.window().durationUs! - timeOf(5000 * 1152))).toBeLessThan(1e6);
});
