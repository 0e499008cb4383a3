import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a file in the benchmarks' cache, made with these ffmpeg arguments if it is not there. */
export function cachedFile(name: string, args: () => readonly string[]): string {
  const path = fileURLToPath(new URL(`../.cache/${name}`, import.meta.url));
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  execFileSync('ffmpeg', ['-nostdin', '-y', '-loglevel', 'error', ...args(), `${path}.part`]);
  renameSync(`${path}.part`, path);
  return path;
}

/** A minute of 720p30 H.264 at 2.5 Mbit/s with a keyframe every 2 s, and AAC. */
export function filmPath(): string {
  return cachedFile('film.mp4', () =>
    [
      '-f lavfi -i testsrc2=s=1280x720:r=30:d=60 -f lavfi -i sine=f=440:r=48000:d=60',
      '-c:v libx264 -preset veryfast -b:v 2500k -maxrate 2500k -bufsize 2500k -g 60 -keyint_min 60 -sc_threshold 0',
      '-pix_fmt yuv420p -c:a aac -ac 2 -b:a 128k -movflags +faststart -f mp4',
    ].flatMap((line) => line.split(' ')),
  );
}
