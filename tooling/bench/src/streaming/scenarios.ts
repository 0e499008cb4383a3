import { dirname, join } from 'node:path';
import type { Origin } from '@exoweb/origin';
import { cachedFile, numberedFilmPath, words } from '../film';
import type { ContenderName } from './page';

/** One way of delivering the film, and the players that Exoweb meets on it. */
export interface Scenario {
  readonly name: string;
  readonly peers: readonly ContenderName[];
  /** The most that Exoweb's times may be of the best peer's. */
  readonly targets: { readonly firstFrame: number; readonly seek: number };
  /** Puts the media on the origin, and gives its path. */
  serve(origin: Origin): string;
  /** Whether a request for `path` may have brought the film's picture at `seconds`. */
  holds(path: string, seconds: number): boolean;
}

/** Where every scenario's media is served. */
export const MEDIA_PREFIX: string = '/film/';
const SEGMENT_SECONDS: number = 4;

const hls: Scenario = {
  name: 'HLS',
  peers: ['hls.js', 'hls.js progressive', 'Shaka'],
  targets: { firstFrame: 0.5, seek: 0.9 },
  serve(origin: Origin): string {
    const folder = dirname(
      cachedFile('hls/media.m3u8', (path) => [
        '-i',
        numberedFilmPath(),
        ...words(`-c copy -f hls -hls_time ${SEGMENT_SECONDS} -hls_playlist_type vod -hls_segment_filename`),
        join(dirname(path), '%d.ts'),
      ]),
    );
    const variant = 'BANDWIDTH=2900000,RESOLUTION=1280x720,FRAME-RATE=30,CODECS="avc1.64001f,mp4a.40.2"';
    origin.mount(MEDIA_PREFIX, folder);
    origin.route(`${MEDIA_PREFIX}index.m3u8`, {
      body: `#EXTM3U\n#EXT-X-INDEPENDENT-SEGMENTS\n#EXT-X-STREAM-INF:${variant}\nmedia.m3u8\n`,
      contentType: 'application/vnd.apple.mpegurl',
    });
    return `${MEDIA_PREFIX}index.m3u8`;
  },
  holds: (path, seconds) => path === `${MEDIA_PREFIX}${Math.floor(seconds / SEGMENT_SECONDS)}.ts`,
};

/** What the benchmark runs. */
export const SCENARIOS: readonly Scenario[] = [hls];
