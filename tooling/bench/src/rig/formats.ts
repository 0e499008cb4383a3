import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { LoggedRequest, Origin } from '@exoweb/origin';
import { cachedFile, FILM_SECONDS, numberedFilmPath, words } from '../film';
import type { ContenderName } from '../contenders/contenders';

/** One way of delivering the film, and the players that Exoweb meets on it. */
export interface Format {
  readonly name: 'MP4' | 'HLS' | 'DASH';
  readonly peers: readonly ContenderName[];
  /** Puts the media on the origin, and gives its path. */
  serve(origin: Origin): string;
  /** How many frames' time a player puts before the first picture. */
  leadFrames(name: ContenderName): number;
  /** Whether a request may have brought the film's picture at `seconds`. */
  holds(request: LoggedRequest, seconds: number): boolean;
}

/** Where every format's media is served. */
export const MEDIA_PREFIX: string = '/film/';
const SEGMENT_SECONDS: number = 4;
const HLS_PREFIX: string = `${MEDIA_PREFIX}hls/`;
const DASH_PREFIX: string = `${MEDIA_PREFIX}dash/`;
const FILE_PATH: string = `${MEDIA_PREFIX}file/numbered-film.mp4`;

const mp4: Format = {
  name: 'MP4',
  peers: ['<video>', '<video> tuned'],
  serve(origin: Origin): string {
    origin.mount(dirname(FILE_PATH), dirname(numberedFilmPath()));
    return FILE_PATH;
  },
  leadFrames: () => 0,
  holds({ path, headers, bytesSent }: LoggedRequest, seconds: number): boolean {
    // The bitrate is constant, so a time's share of the film is its share of the file.
    const offset = (statSync(numberedFilmPath()).size * seconds) / FILM_SECONDS;
    const start = Number(/\d+/.exec(headers.range ?? '0')![0]);
    return path === FILE_PATH && start <= offset && offset < start + bytesSent;
  },
};

const hls: Format = {
  name: 'HLS',
  peers: ['<video>', 'hls.js', 'hls.js tuned', 'Shaka', 'Shaka tuned'],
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
  // These count from the first decoding time, which B-frames put early.
  leadFrames: (name) => (/^(hls\.js|Shaka)/.test(name) ? 2 : 0),
  holds: ({ path }, seconds) => path === `${HLS_PREFIX}${Math.floor(seconds / SEGMENT_SECONDS)}.ts`,
};

const dash: Format = {
  name: 'DASH',
  peers: ['Shaka', 'Shaka tuned', 'dash.js', 'dash.js tuned'],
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
  leadFrames: () => 0,
  holds: ({ path }, seconds) => path === `${DASH_PREFIX}0-${Math.floor(seconds / SEGMENT_SECONDS) + 1}.m4s`,
};

/** The numbered film in each format. */
export const FORMATS: readonly Format[] = [mp4, hls, dash];
