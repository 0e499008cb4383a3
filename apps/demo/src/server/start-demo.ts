import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MEDIA_DIRECTORY } from '@exoweb/fixtures';
import { startOrigin, type LiveOptions, type Origin } from '@exoweb/origin';
import { serveBandwidthControl } from './bandwidth-control';

const DEMO_DIRECTORY: string = fileURLToPath(new URL('../..', import.meta.url));
const RADIO_BYTES_PER_SECOND: number = 8000;

/** Serves the demo on loopback, at a port or else at any free one. Only what is under `/media/` is throttled. */
export async function startDemo(port?: number): Promise<Origin> {
  const origin = await startOrigin({
    port,
    linkPrefix: '/media/',
    keepsLog: false,
    mounts: {
      '/': join(DEMO_DIRECTORY, 'dist'),
      '/player': join(DEMO_DIRECTORY, '../../packages/player/dist/browser'),
      '/media': join(DEMO_DIRECTORY, 'media'),
      '/media/fixtures': MEDIA_DIRECTORY,
    },
  });
  serveBandwidthControl(origin);
  serveLiveStreams(origin);
  serveRadio(origin);
  return origin;
}

function readMedia(path: string): Uint8Array {
  return readFileSync(join(DEMO_DIRECTORY, 'media', path));
}

function serveLiveStreams(origin: Origin): void {
  const film: LiveOptions = {
    variants: ['216', '360', '720'].map((name) => ({ name, video: readMedia(`film/${name}.mp4`) })),
    audio: readMedia('film/sound.mp4'),
    segmentMs: 2000,
    windowSegments: 30,
    airedMs: 64_000,
    hasDates: true,
    // A time server's URL would be on 127.0.0.1, which is another origin to a page on localhost.
    dash: { utcTiming: 'direct' },
  };
  origin.live('/media/live', film);
  origin.live('/media/low-latency', { ...film, partMs: 500 });
}

function serveRadio(origin: Origin): void {
  origin.station('/media/radio', {
    name: 'Exoweb FM',
    sound: readMedia('radio.mp3'),
    isLooping: true,
    bytesPerSecond: RADIO_BYTES_PER_SECOND,
    airedBytes: 4 * RADIO_BYTES_PER_SECOND,
    burstBytes: 4 * RADIO_BYTES_PER_SECOND,
    interval: RADIO_BYTES_PER_SECOND / 2,
    titles: ['Morning', 'Afternoon', 'Dusk', 'Night'].map((title, index) => ({
      offset: index * 8 * RADIO_BYTES_PER_SECOND,
      title: `Exoweb - ${title}`,
    })),
  });
}
