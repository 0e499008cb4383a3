import { createVideoDecoderFactories } from '@exoweb/decoder-webcodecs';
import { extractAll } from '@exoweb/test-utils';

/** A digest of the pixels of each picture, by time. */
async function decode(format, samples) {
  const digests = [];
  await new Promise((onDrained, onError) => {
    const onOutput = (picture) => digests.push(digest(picture));
    const listener = { onOutput, onInputConsumed() {}, onDrained: () => onDrained(decoder.close()), onError };
    const decoder = createVideoDecoderFactories().at(-1).createDecoder(format, listener);
    for (const sample of samples) decoder.decode(sample);
    decoder.drain();
  });
  return Promise.all(digests);
}

async function digest({ timeUs, image }) {
  const planes = new Uint8Array(image.allocationSize());
  await image.copyTo(planes);
  image.close();
  return { timeUs, pixels: new BigUint64Array(await crypto.subtle.digest('SHA-1', planes), 0, 1)[0].toString(16) };
}

/** The same track with start codes, and with its one SPS and one PPS in each keyframe. */
function toAnnexB({ format: { description, ...format }, samples }) {
  const code = [0, 0, 0, 1];
  const spsEnd = 8 + description[7];
  const pps = description.subarray(spsEnd + 3, spsEnd + 3 + description[spsEnd + 2]);
  const parameterSets = [...code, ...description.subarray(8, spsEnd), ...code, ...pps];
  const convert = (sample) => {
    const data = sample.data.slice();
    const view = new DataView(data.buffer);
    for (let offset = 0, length; offset < data.length; offset += 4 + length) {
      length = view.getUint32(offset);
      data.set(code, offset);
    }
    return { ...sample, data: sample.isKeyframe ? Uint8Array.from([...parameterSets, ...data]) : data };
  };
  return { format, samples: samples.map(convert) };
}

/** Decodes from each keyframe to the end, without the frames that are shown before it, as the renderer does. */
export async function decodeFromEachKeyframe(uri, isAnnexB) {
  const { tracks } = await extractAll(new Uint8Array(await (await fetch(uri)).arrayBuffer()));
  const { format, samples } = isAnnexB ? toAnnexB(tracks[0]) : tracks[0];
  const runs = [];
  for (const [index, { isKeyframe, timeUs }] of samples.entries()) {
    if (!isKeyframe) continue;
    const rest = samples.slice(index).filter((sample) => sample.timeUs >= timeUs);
    runs.push({ timeUs, pictures: await decode(format, rest).catch(String) });
  }
  return runs;
}
