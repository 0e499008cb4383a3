import type { decoder } from '@audio/decode-eac3';
import type { Clock, Format, Sample } from '@exoweb/common';
import type { PcmBuffer, SerialCodec } from '@exoweb/exoplayer';
import { arrangeChannels } from './channel-layout';
import { splitSample } from './sync-frames';

type OpenDecoder = typeof decoder;

/** Other tasks, such as showing a picture, get a turn after this many samples. */
const SAMPLES_PER_TASK = 4;
/** Sound is coded in blocks of this many frames, six to a sync frame in AC-3. */
const BLOCK_FRAMES = 256;
/** Far above any real sample. It bounds the silence that a damaged duration can ask for. */
const MAX_SILENT_BLOCKS = 6 * 32;

/** The form of some decoded sound. */
interface Shape {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly frameCount: number;
}

/** Turns each sample into sound of its length, with silence for whatever is damaged. */
export class Ac3Codec implements SerialCodec<PcmBuffer> {
  readonly canDecode: (format: Format) => boolean;
  readonly #open: OpenDecoder;
  readonly #clock: Clock;
  /** Opened for the first frame after a reset, as the library has no other way to forget the one before. */
  #decoder: Awaited<ReturnType<OpenDecoder>> | undefined;
  /** That of the last whole sample. */
  #shape: Shape | undefined;
  #sampleCount: number = 0;

  constructor(open: OpenDecoder, canDecode: (format: Format) => boolean, clock: Clock) {
    this.#open = open;
    this.canDecode = canDecode;
    this.#clock = clock;
  }

  async decode({ data, durationUs }: Sample, format: Format): Promise<PcmBuffer> {
    if (++this.#sampleCount % SAMPLES_PER_TASK === 0) {
      await new Promise<void>((resolve) => void this.#clock.schedule(0, resolve));
    }
    const { frames, isWhole } = splitSample(data);
    const parts: PcmBuffer[] = [];
    for (const { bytes, acmod } of frames) {
      this.#decoder ??= await this.#open();
      const { channelData, sampleRate } = this.#decoder.decode(bytes);
      if (channelData.length === 0) break;
      parts.push({ sampleRate, channels: arrangeChannels(channelData, acmod) });
    }
    const [first] = parts;
    const frameCount = parts.reduce((sum, part) => sum + countFrames(part), 0);
    const decoded = first && { sampleRate: first.sampleRate, channelCount: first.channels.length, frameCount };
    const shape = decoded ?? this.#shape ?? guessShape(format);
    if (isWhole && parts.length === frames.length) {
      this.#shape = decoded ?? this.#shape;
      return first && parts.length === 1 ? first : join(parts, { ...shape, frameCount });
    }
    // The next frame must not overlap one that does not precede it. After a good frame, the rest may be mere padding.
    const wantedCount = countStatedFrames(durationUs, shape.sampleRate) ?? (this.#shape ?? shape).frameCount;
    if (wantedCount > frameCount) this.#free();
    return join(parts, { ...shape, frameCount: Math.max(frameCount, wantedCount) });
  }

  reset(): void {
    this.#free();
    this.#shape = undefined;
  }

  #free(): void {
    this.#decoder?.free();
    this.#decoder = undefined;
  }
}

function guessShape({ sampleRate = 48_000, channelCount = 2 }: Format): Shape {
  return { sampleRate, channelCount: Math.min(Math.max(channelCount, 1), 6), frameCount: 6 * BLOCK_FRAMES };
}

/** Containers round durations, so this goes to the nearest block. */
function countStatedFrames(durationUs: number | undefined, sampleRate: number): number | undefined {
  const blockCount = Math.round(((durationUs ?? 0) * sampleRate) / 1_000_000 / BLOCK_FRAMES);
  return blockCount >= 1 && blockCount <= MAX_SILENT_BLOCKS ? blockCount * BLOCK_FRAMES : undefined;
}

function countFrames({ channels }: PcmBuffer): number {
  return channels[0]!.length;
}

/** Lays the parts end to end. What they leave of the shape is silent. */
function join(parts: readonly PcmBuffer[], { sampleRate, channelCount, frameCount }: Shape): PcmBuffer {
  const channels = Array.from({ length: channelCount }, () => new Float32Array(frameCount));
  let offset = 0;
  for (const part of parts) {
    part.channels.forEach((channel, index) => channels[index]?.set(channel, offset));
    offset += countFrames(part);
  }
  return { sampleRate, channels };
}
