import { basename, dirname, join } from 'node:path';
import type { Origin } from '@exoweb/origin';
import { cachedFile, FILM_SECONDS, numberedFilmPath, words } from '../film';
import type { Format } from './formats';

const PACKAGINGS: Readonly<Record<Format['name'], { file: string; args: (folder: string) => string[] }>> = {
  MP4: { file: 'film.mp4', args: () => words('-movflags +faststart -f mp4') },
  HLS: {
    file: 'index.m3u8',
    args: (folder) => [
      ...words('-f hls -hls_time 4 -hls_playlist_type vod -hls_segment_filename'),
      join(folder, '%d.ts'),
    ],
  },
  DASH: { file: 'index.mpd', args: () => words('-f dash -seg_duration 4') },
};

/** The numbered film, or its start, at another height and bitrate. */
export function resizedFilmPath(height: number, kilobitsPerSecond: number, seconds: number = FILM_SECONDS): string {
  const rate = `${kilobitsPerSecond}k`;
  return cachedFile(`numbered-film-${height}p.mp4`, () => [
    '-i',
    numberedFilmPath(),
    ...words(
      `-vf scale=-2:${height}:flags=fast_bilinear -c:v libx264 -preset veryfast -b:v ${rate} -maxrate ${rate} -bufsize ${rate}`,
      '-g 60 -keyint_min 60 -sc_threshold 0 -c:a copy -movflags +faststart -f mp4',
      `-t ${seconds}`,
    ),
  ]);
}

/** ffmpeg's arguments to repeat a clip for a time. Each track loops by itself, so frame numbers keep step with the time. */
export function loopArgs(clip: string, seconds: number): string[] {
  const input = ['-stream_loop', '-1', '-i', clip];
  return [...input, ...input, ...words(`-map 0:v -map 1:a -c copy -t ${seconds}`)];
}

/** Serves a film, repeated so that a player cannot buffer all of it and must go on loading. Gives its path. */
export function serveLongFilm(origin: Origin, format: Format['name'], film: string, minutes: number): string {
  const { file, args } = PACKAGINGS[format];
  const name = `${basename(film, '.mp4')}-${minutes}-minutes/${format}`;
  const made = cachedFile(`${name}/${file}`, (path) => [...loopArgs(film, minutes * 60), ...args(dirname(path))]);
  origin.mount(`/${name}`, dirname(made));
  return `/${name}/${file}`;
}
