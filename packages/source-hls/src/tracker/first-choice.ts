import type { ChunkServices } from '@exoweb/exoplayer/streaming';
import type { HlsStream, Locations, Presentation } from '../presentation/presentation';

/** The locations of a stream's encodings: the one that adaptation would start with, then lower ones, then higher. */
export function rankLocations({ encodings, locations }: HlsStream, services: ChunkServices): Locations[] {
  if (encodings.length < 2) return [...locations];
  const order = [...encodings.keys()].sort((a, b) => (encodings[b]!.bitrate ?? 0) - (encodings[a]!.bitrate ?? 0));
  const formats = order.map((index) => encodings[index]!);
  const first = services.createSelection(formats, services).select({
    positionUs: 0,
    speed: 1,
    isBuffering: true,
    bufferedDurationUs: 0,
    segmentDurationUs: undefined,
    availableDurationUs: undefined,
    otherBitrate: 0,
    currentIndex: undefined,
    excluded: new Set(),
  });
  return [...order.slice(first), ...order.slice(0, first).reverse()].map((index) => locations[index]!);
}

/** The rendition that plays beside the main stream if the user has no preference. */
export function findDefaultAudio({ streams }: Presentation): HlsStream | undefined {
  const isDefault = ({ encodings, muxedFormats = [] }: HlsStream): boolean =>
    [...encodings, ...muxedFormats].some(({ type, isDefault }) => type === 'audio' && isDefault === true);
  const renditions = streams.filter(({ role }) => role === 'audio');
  return renditions.find(isDefault) ?? (isDefault(streams[0]!) ? undefined : renditions[0]);
}
