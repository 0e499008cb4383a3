import { execFileSync } from 'node:child_process';
import type { TestPage } from '@exoweb/browser-tests';
import { readFrame } from '@exoweb/fixtures';
import type { ScreenFrame } from '../screen-trace';

/** A JPEG of a page, and the Unix time at which the compositor drew it. */
export interface Picture {
  readonly jpeg: Buffer;
  readonly timeMs: number;
}

const WIDTH: number = 160;
const HEIGHT: number = 90;

/**
 * Adds a picture to the list that it returns whenever the compositor draws a page that is no larger than its stage.
 * A trace would not do: a browser has one at a time, with room for a few hundred pictures.
 */
export async function startScreencast(page: TestPage['puppeteer']): Promise<Picture[]> {
  const pictures: Picture[] = [];
  const session = await page.createCDPSession();
  session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    pictures.push({ jpeg: Buffer.from(data, 'base64'), timeMs: metadata.timestamp! * 1000 });
    // This fails once the page has closed.
    session.send('Page.screencastFrameAck', { sessionId }).catch(() => undefined);
  });
  await session.send('Page.startScreencast', { format: 'jpeg', quality: 70, maxWidth: WIDTH, maxHeight: HEIGHT });
  return pictures;
}

/** Each change of frame in a screencast, timed from `startMs`. */
export function readScreencast(pictures: readonly Picture[], startMs: number): ScreenFrame[] {
  const args = `-loglevel error -f mjpeg -i - -s ${WIDTH}x${HEIGHT} -vsync passthrough -f rawvideo -pix_fmt rgba -`;
  const input = Buffer.concat(pictures.map(({ jpeg }) => jpeg));
  const pixels = execFileSync('ffmpeg', args.split(' '), { input, maxBuffer: Infinity });
  const size = WIDTH * HEIGHT * 4;
  if (pixels.length !== pictures.length * size) throw new Error('ffmpeg did not decode every picture');
  const frames: ScreenFrame[] = [];
  for (const [i, { timeMs }] of pictures.entries()) {
    const frame = readFrame({ data: pixels.subarray(i * size, (i + 1) * size), width: WIDTH, height: HEIGHT });
    if (frame && frame.number !== frames.at(-1)?.number) {
      frames.push({ number: frame.number, clipId: frame.clipId, timeMs: timeMs - startMs });
    }
  }
  return frames;
}
