import type { Format } from '@exoweb/common';
import { appliesPreSkip, needsWidening } from './audio-quirks';

const OPUS_SAMPLE_RATE = 48_000;
const PRE_SKIP_OFFSET = 10;

/** A configuration under which the browser trims nothing, or none if the format is not audio. */
export function toAudioConfig(format: Format): AudioDecoderConfig | undefined {
  // WebCodecs insists on a rate and a channel count, though decoders go by the stream.
  const { type, codec, sampleRate = 48_000, channelCount = 2, description } = format;
  if (type !== 'audio') return undefined;
  const config: AudioDecoderConfig = {
    codec: needsWidening(format) ? 'pcm-s32' : codec,
    sampleRate: codec === 'opus' ? OPUS_SAMPLE_RATE : sampleRate,
    numberOfChannels: channelCount,
  };
  if (description?.length) {
    config.description = appliesPreSkip(format)
      ? new Uint8Array(description).fill(0, PRE_SKIP_OFFSET, PRE_SKIP_OFFSET + 2)
      : description;
  }
  return config;
}
