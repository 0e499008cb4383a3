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
const HLS_PREFIX: string = `${MEDIA_PREFIX}hls/`;
const DASH_PREFIX: string = `${MEDIA_PREFIX}dash/`;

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
    origin.mount(HLS_PREFIX, folder);
    origin.route(`${HLS_PREFIX}index.m3u8`, {
      body: `#EXTM3U\n#EXT-X-INDEPENDENT-SEGMENTS\n#EXT-X-STREAM-INF:${variant}\nmedia.m3u8\n`,
      contentType: 'application/vnd.apple.mpegurl',
    });
    return `${HLS_PREFIX}index.m3u8`;
  },
  holds: (path, seconds) => path === `${HLS_PREFIX}${Math.floor(seconds / SEGMENT_SECONDS)}.ts`,
};

const dash: Scenario = {
  name: 'DASH',
  peers: ['Shaka', 'Shaka tuned', 'dash.js'],
  targets: { firstFrame: 0.25, seek: 0.9 },
  serve(origin: Origin): string {
    const manifest = cachedFile('dash/index.mpd', () => [
      '-i',
      numberedFilmPath(),
      ...words(
        `-c copy -f dash -seg_duration ${SEGMENT_SECONDS}`,
        '-init_seg_name $RepresentationID$-init.mp4 -media_seg_name $RepresentationID$-$Number$.m4s',
      ),
    ]);
    origin.mount(DASH_PREFIX, dirname(manifest));
    return `${DASH_PREFIX}index.mpd`;
  },
  holds: (path, seconds) => path === `${DASH_PREFIX}0-${Math.floor(seconds / SEGMENT_SECONDS) + 1}.m4s`,
};

/** What the benchmark runs. */
export const SCENARIOS: readonly Scenario[] = [hls, dash];
