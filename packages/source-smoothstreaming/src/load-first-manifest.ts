import type { MediaItem } from '@exoweb/common';
import { loadManifest, type ChunkServices } from '@exoweb/exoplayer/streaming';
import type { Manifest, Stream } from './manifest/manifest';
import { parseManifest } from './manifest/parse-manifest';

const AAC_PRIMING_FRAMES: number = 1024;
const FFMPEG_TIMESCALE: number = 10_000_000;

/** The URI of the manifest, given either that or the URI of the publishing point. */
export function manifestUriOf({ uri, data }: MediaItem): string {
  return data ? uri : uri.replace(/^([^?#]*\/[^?#/]*\.isml?)\/?(?=[?#]|$)/i, '$1/Manifest');
}

/** Loads an item's manifest, and finds where the streams start that do not say. Rejects as `loadManifest` does. */
export async function loadFirstManifest(
  mediaItem: MediaItem,
  services: ChunkServices,
  signal: AbortSignal,
): Promise<Manifest> {
  const spec = { uri: manifestUriOf(mediaItem), data: mediaItem.data };
  const { manifest } = await loadManifest({ spec, parse: parseManifest }, services, signal);
  // A list with no times starts at zero, but ffmpeg's leaves out its encoder's delay. Only the server can tell which it is.
  const found = await Promise.all(
    manifest.streams.map(async (stream) =>
      stream.suspectedStart === undefined ? stream : tryStart(stream, stream.suspectedStart, services, signal),
    ),
  );
  // A stream that does not end at the manifest's duration still starts with one that does, but for their priming.
  const anchor = found.find((stream) => stream?.fragments.first && stream.type !== 'text');
  const streams = await Promise.all(
    manifest.streams.map(async (stream, index) => {
      if (found[index] || !anchor) return found[index] ?? stream;
      const start = anchor.fragments.first!.time + primingOf(anchor) - primingOf(stream);
      return (await tryStart(stream, start, services, signal)) ?? stream;
    }),
  );
  signal.throwIfAborted();
  return { ...manifest, streams };
}

/** The stream moved to start at a time, or undefined if the server has no fragment there. */
async function tryStart(
  stream: Stream,
  start: bigint,
  services: ChunkServices,
  signal: AbortSignal,
): Promise<Stream | undefined> {
  const fragments = stream.fragments.shift(start);
  const spec = { uri: stream.qualities[0]!.uriOf(fragments.first!.time), length: 1 };
  return loadManifest({ spec, parse: () => undefined, hasFallback: () => true }, services, signal).then(
    () => ({ ...stream, fragments }),
    () => undefined,
  );
}

/** How long before its content a stream of ffmpeg's starts, in its ticks. */
function primingOf({ qualities }: Stream): bigint {
  const { sampleRate } = qualities[0]!.format;
  return sampleRate ? BigInt(Math.round((AAC_PRIMING_FRAMES * FFMPEG_TIMESCALE) / sampleRate)) : 0n;
}
