import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { clipIdOf } from '@exoweb/fixtures';
import { encode } from '@exoweb/fixtures/generator';
import type { Origin } from '@exoweb/origin';
import { cachedFile, words } from '../film';

/** One quality of the ladder. */
export interface Rung {
  readonly name: string;
  /** What its frames carry. */
  readonly clipId: number;
  readonly folder: string;
  readonly size: string;
  /** Of its largest segment, as a playlist must state it. */
  readonly peakBps: number;
  readonly meanBps: number;
}

/** Low, so that many players can share a machine. */
export const FRAMES_PER_SECOND: number = 10;
/** More than any player can load while it is watched. */
const SECONDS: number = 160;
const SEGMENT_SECONDS: number = 4;
/** The kbit/s of the video, and its size. The largest is the stage's, so no player has reason to stop below it. */
const QUALITIES: readonly (readonly [kilobits: number, size: string])[] = [
  [360, '160x90'],
  [760, '192x108'],
  [1460, '224x126'],
  [2460, '256x144'],
  [4360, '320x180'],
];

/**
 * Small numbered pictures, in transport streams that filler brings up to the bitrates of a real ladder. There is no
 * sound, which would cost processor time and change no choice of quality.
 */
export function makeLadder(): Rung[] {
  return QUALITIES.map(([kilobits, size]) => {
    const name = `${kilobits}k`;
    const clipName = `${name}.mp4`;
    const playlist = cachedFile(`ladder/${name}/media.m3u8`, (path) => {
      const numbers = join(dirname(path), clipName);
      const video = { seconds: SECONDS, width: 80, height: 48, frameRate: FRAMES_PER_SECOND };
      writeFileSync(numbers, encode({ name: clipName, video, args: words('-c:v libx264 -preset ultrafast -qp 0') }));
      return [
        '-i',
        numbers,
        ...words(
          `-vf scale=${size}:flags=neighbor,setsar=1 -c:v libx264 -preset superfast -profile:v high -level 3.1`,
          `-bf 0 -g ${2 * FRAMES_PER_SECOND} -sc_threshold 0 -qmin 20`,
          `-b:v ${name} -maxrate ${name} -bufsize ${kilobits / 4}k -nal-hrd cbr`,
          `-f hls -hls_time ${SEGMENT_SECONDS} -hls_playlist_type vod -hls_segment_filename`,
        ),
        join(dirname(path), '%d.ts'),
      ];
    });
    const folder = dirname(playlist);
    const segments = readdirSync(folder).filter((file) => file.endsWith('.ts'));
    const bits = segments.map((file) => statSync(join(folder, file)).size * 8);
    const peakBps = Math.ceil(Math.max(...bits) / SEGMENT_SECONDS);
    const meanBps = bits.reduce((sum, each) => sum + each) / SECONDS;
    return { name, clipId: clipIdOf(clipName), folder, size, peakBps, meanBps };
  });
}

/** Puts the ladder on an origin, and gives the path of its multivariant playlist. */
export function serveLadder(origin: Origin, ladder: readonly Rung[]): string {
  const variants = ladder.map(({ name, folder, size, peakBps }) => {
    origin.mount(`/ladder/${name}`, folder);
    const media = `RESOLUTION=${size},FRAME-RATE=${FRAMES_PER_SECOND},CODECS="avc1.64001f"`;
    return `#EXT-X-STREAM-INF:BANDWIDTH=${peakBps},${media}\n${name}/media.m3u8\n`;
  });
  origin.route('/ladder/index.m3u8', {
    body: `#EXTM3U\n#EXT-X-INDEPENDENT-SEGMENTS\n${variants.join('')}`,
    contentType: 'application/vnd.apple.mpegurl',
  });
  return '/ladder/index.m3u8';
}
