import { WebCodecsAudioDecoderFactory } from '@exoweb/decoder-webcodecs';
import { dominantFrequency, findBeeps } from '@exoweb/fixtures/signal';
import { extractAll } from '@exoweb/test-utils';

const factory = new WebCodecsAudioDecoderFactory();

/** Every AudioData that the browser has given out. */
const given = [];
window.AudioDecoder = class extends AudioDecoder {
  constructor({ output, error }) {
    super({ error, output: (data) => (given.push(data), output(data)) });
  }
};

async function open(name, changeFormat = (format) => format) {
  const { tracks } = await extractAll(new Uint8Array(await (await fetch(`/media/${name}`)).arrayBuffer()));
  const { format, samples } = tracks.find((track) => track.format.type === 'audio');
  let run;
  const decoder = factory.createDecoder(changeFormat(format), {
    onOutput: (pcm) => run.outputs.push(pcm),
    onInputConsumed() {},
    onDrained: () => run.resolve(run.outputs),
    onError: (error) => run.reject(error),
  });
  const decode = (some) =>
    new Promise((resolve, reject) => {
      run = { outputs: [], resolve, reject };
      for (const sample of some) decoder.decode(sample);
      decoder.drain();
    });
  return { format, samples, decoder, decode };
}

const countFrames = ({ channels }) => channels[0]?.length ?? 0;
const concat = (outputs, index) => Float32Array.from(outputs.flatMap(({ channels }) => [...(channels[index] ?? [])]));

/** Where the beep at 1 s is found by counting frames, after a configure, a drain and a reset. */
export async function locateBeep(name) {
  const { format, samples, decoder, decode } = await open(name);
  const locate = async (fromUs) => {
    const some = samples.filter(({ timeUs }) => timeUs >= fromUs && timeUs < 1_300_000);
    const outputs = await decode(some);
    const first = outputs.findIndex(countFrames);
    const { sampleRate } = outputs[first];
    const beep = findBeeps(concat(outputs, 0), sampleRate).at(-1);
    return {
      missingCount: some.length - outputs.length,
      beepMs: some[first].timeUs / 1000 + (beep * 1000) / sampleRate,
    };
  };
  const runs = [await locate(-1_000_000), await locate(500_000)];
  for (const sample of samples.slice(0, 5)) decoder.decode(sample);
  decoder.reset();
  runs.push(await locate(600_000));
  decoder.close();
  const openCount = given.filter((data) => data.format !== null).length;
  return { support: await factory.supportsFormat(format), runs, openCount };
}

export async function findTones(name) {
  const { samples, decode } = await open(name);
  const outputs = await decode(samples);
  const { channels, sampleRate } = outputs.at(-1);
  return channels.map((_, index) => dominantFrequency(concat(outputs, index).subarray(0, 12_288), sampleRate));
}

export async function decodeWithEmptyPacket(name) {
  const { samples, decode } = await open(name);
  const outputs = await decode(samples.slice(0, 4).with(2, { ...samples[2], data: new Uint8Array() }));
  return outputs.map((pcm) => countFrames(pcm) > 0);
}

/** Decodes 44.1 kHz stereo AAC as the core of HE-AAC, from a container that gives only the core's rate. */
export async function decodeAsHighEfficiency() {
  const description = Uint8Array.of(0x2a, 0x10, 0x88, 0x00);
  const { samples, decode } = await open('aac.m4a', (format) => ({ ...format, codec: 'mp4a.40.5', description }));
  const outputs = await decode(samples.slice(0, 40));
  const { sampleRate } = outputs[0];
  return { sampleRate, frames: outputs.map(countFrames), toneHz: dominantFrequency(concat(outputs, 0), sampleRate) };
}

export const supports = (codec) => factory.supportsFormat({ type: 'audio', codec });
