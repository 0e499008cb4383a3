import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { encode } from '@exoweb/fixtures/generator';

function cachePath(name: string): string {
  return fileURLToPath(new URL(`../.cache/${name}`, import.meta.url));
}

/** The path of a file in the benchmarks' cache, made with these ffmpeg arguments if it is not there. */
export function cachedFile(name: string, args: (path: string) => readonly string[]): string {
  const path = cachePath(name);
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  execFileSync('ffmpeg', ['-nostdin', '-y', '-loglevel', 'error', ...args(path), `${path}.part`]);
  renameSync(`${path}.part`, path);
  return path;
}

/** How long the film is. */
export const FILM_SECONDS: number = 60;

const PICTURE: string = `-f lavfi -i testsrc2=s=1280x720:r=30:d=${FILM_SECONDS}`;
const SOUND: string = `-f lavfi -i sine=f=440:r=48000:d=${FILM_SECONDS}`;
const ENCODING: readonly string[] = [
  '-c:v libx264 -preset veryfast -b:v 2500k -maxrate 2500k -bufsize 2500k -g 60 -keyint_min 60 -sc_threshold 0',
  '-pix_fmt yuv420p -c:a aac -ac 2 -b:a 128k -movflags +faststart -f mp4',
];

/** The share of the numbered film's width and height, from its top left corner, that is a fixture's picture. */
export const INSET_SHARE: number = 3 / 8;

/** Splits lines of ffmpeg options that hold no path. */
export function words(...lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split(' '));
}

/** A minute of 720p30 H.264 at 2.5 Mbit/s with a keyframe every 2 s, and AAC. */
export function filmPath(): string {
  return cachedFile('film.mp4', () => words(PICTURE, SOUND, ...ENCODING));
}

/** The same film, with each frame's number in an inset. The rest of the picture keeps the bitrate up. */
export function numberedFilmPath(): string {
  return cachedFile('numbered-film.mp4', () => {
    const name = 'numbers.mp4';
    const inset = cachePath(name);
    const video = { seconds: FILM_SECONDS, width: 160, height: 90 };
    writeFileSync(inset, encode({ name, video, args: words('-c:v libx264 -preset ultrafast -qp 0') }));
    const overlay = `[2]scale=${1280 * INSET_SHARE}:-1:flags=neighbor[inset];[0][inset]overlay`;
    return [...words(PICTURE, SOUND, '-i'), inset, '-filter_complex', overlay, ...words(...ENCODING)];
  });
}
