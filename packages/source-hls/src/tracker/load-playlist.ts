import { PlaybackError } from '@exoweb/common';
import { describeUri, type DataSpec } from '@exoweb/datasource';
import {
  loadManifest,
  type ChunkServices,
  type LoadedManifest,
  type ManifestRequest,
} from '@exoweb/exoplayer/streaming';
import type { MediaPlaylist } from '../playlist/media-playlist';
import type { MultivariantPlaylist } from '../playlist/multivariant-playlist';
import { parsePlaylist } from '../playlist/parse-playlist';

/** A playlist, and when it was current. */
export interface LoadedPlaylist<Playlist = MultivariantPlaylist | MediaPlaylist> extends Omit<
  LoadedManifest<Playlist>,
  'manifest'
> {
  readonly playlist: Playlist;
}

/** How to load a playlist. */
export interface LoadPlaylistOptions extends Pick<ManifestRequest<unknown>, 'isLive' | 'hasFallback'> {
  /** What it may import. */
  readonly variables?: ReadonlyMap<string, string>;
}

/** Loads a playlist of either kind, with retries. Rejects with a PlaybackError, or with the signal's reason. */
export async function loadPlaylist(
  spec: DataSpec,
  services: ChunkServices,
  signal: AbortSignal,
  { variables, ...options }: LoadPlaylistOptions = {},
): Promise<LoadedPlaylist> {
  const parse = (bytes: Uint8Array, uri: string): MultivariantPlaylist | MediaPlaylist =>
    parsePlaylist(bytes, { uri, variables, warn: services.warn });
  const { manifest, ...times } = await loadManifest({ ...options, spec, parse }, services, signal);
  return { ...times, playlist: manifest };
}

/** Throws unless it is a media playlist. One of the type VOD cannot change, so it counts as ended. */
export function asMediaPlaylist({ playlist, ...times }: LoadedPlaylist): LoadedPlaylist<MediaPlaylist> {
  if (playlist.kind !== 'media') {
    const { uri } = playlist;
    throw new PlaybackError('manifest-malformed', `${describeUri(uri)} lists variants where segments are due`, { uri });
  }
  return { ...times, playlist: playlist.type === 'vod' ? { ...playlist, isEnded: true } : playlist };
}
