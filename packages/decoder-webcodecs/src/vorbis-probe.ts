import { takePcm } from './audio-data';
import { buildVorbisProbeStream } from './vorbis-probe-stream';

const TOLERANCE: number = 0.01;

/** Whether the browser decodes a known stream of surround Vorbis to the right sound. Never rejects. */
export async function decodesSurroundVorbis(): Promise<boolean> {
  const { config, packet, levels } = buildVorbisProbeStream();
  let channels: readonly Float32Array[] = [];
  const decoder = new AudioDecoder({
    output: (data: AudioData): void => {
      channels = takePcm(data, { type: 'audio', codec: config.codec }).channels;
    },
    // The flush fails too.
    error: (): void => undefined,
  });
  try {
    decoder.configure(config);
    // The first only primes the decoder.
    for (const timestamp of [0, 1]) decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp, data: packet }));
    await decoder.flush();
    return hasLevels(channels, levels);
  } catch {
    return false;
  } finally {
    if (decoder.state !== 'closed') decoder.close();
  }
}

function hasLevels(channels: readonly Float32Array[], levels: readonly number[]): boolean {
  const [first] = channels;
  if (!first || channels.length !== levels.length) return false;
  const allowance = TOLERANCE * Math.max(...first.map(Math.abs));
  return channels.every((channel: Float32Array, index: number): boolean =>
    channel.every((value: number, i: number): boolean => Math.abs(value - levels[index]! * first[i]!) < allowance),
  );
}
