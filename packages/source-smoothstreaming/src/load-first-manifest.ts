import type { MediaItem } from '@exoweb/common';
import { loadManifest, type ChunkServices } from '@exoweb/exoplayer/streaming';
import type { Manifest, Stream } from './manifest/manifest';
import { parseManifest } from './manifest/parse-manifest';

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
  const streams = await Promise.all(manifest.streams.map((stream) => findStart(stream, services, signal)));
  signal.throwIfAborted();
  return { ...manifest, streams };
}

// A list with no times starts at zero, but ffmpeg's leaves out its encoder's delay. Only the server can tell which it is.
async function findStart(stream: Stream, services: ChunkServices, signal: AbortSignal): Promise<Stream> {
  if (stream.suspectedStart === undefined) return stream;
  const fragments = stream.fragments.shift(stream.suspectedStart);
  const spec = { uri: stream.qualities[0]!.uriOf(fragments.first!.time), length: 1 };
  return loadManifest({ spec, parse: () => undefined, hasFallback: () => true }, services, signal).then(
    () => ({ ...stream, fragments }),
    () => stream,
  );
}
