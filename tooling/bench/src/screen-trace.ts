import { spawnSync } from 'node:child_process';
import type { TestPage } from '@exoweb/browser-tests';
import { readFrame } from '@exoweb/fixtures';

/** One event of a Chromium trace. Times are in microseconds. */
export interface TraceEvent {
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly ts: number;
  readonly dur?: number;
  /** The part of `dur` for which the thread had a core. */
  readonly tdur?: number;
  readonly args: {
    readonly name?: string;
    readonly snapshot?: string;
    readonly expected_display_time?: number;
    readonly data?: { readonly url?: string; readonly requestId?: string; readonly functionName?: string };
  };
}

/** A trace's events, in order. */
export interface Trace {
  readonly events: readonly TraceEvent[];
  /** Puts one of its times on the page's performance clock. */
  readonly toPageMs: (timeUs: number) => number;
}

/** A fixture's frame, and when it reached the screen on the page's performance clock. */
export interface ScreenFrame {
  readonly number: number;
  readonly clipId: number;
  readonly timeMs: number;
}

const MARK: string = 'screen-trace';
const STAGE = { width: 320, height: 180 } as const;

/**
 * Each change of picture during `play`. A trace holds a picture of each frame that the display compositor drew, with the
 * time of the refresh that it was drawn for, so a <video> and a <canvas> are timed alike, and not by anything that the
 * page is told.
 *
 * Chromium's capture locks on to a region that has been animating for a second, and takes no picture for 250 ms when the
 * region changes. So pictures of different shapes must fill the same box.
 */
export async function traceScreen(page: TestPage, play: () => Promise<void>): Promise<ScreenFrame[]> {
  const mark = (name: string): Promise<number> => page.evaluate((text) => performance.mark(text).startTime, name);
  return readScreen(await recordTrace(page.puppeteer, mark, play));
}

/** Traces the screen, and any other categories, during `play`. `mark` makes a performance mark, and gives its time. */
export async function recordTrace(
  page: TestPage['puppeteer'],
  mark: (name: string) => Promise<number>,
  play: () => Promise<void>,
  categories: readonly string[] = [],
): Promise<Trace> {
  // The trace's pictures are scaled down unless the window is small.
  await page.setViewport({ width: 320, height: 240 });
  await page.tracing.start({ categories: ['-*', 'blink.user_timing', ...categories], screenshots: true });
  const markMs = await mark(MARK);
  await play();
  const text = new TextDecoder().decode(await page.tracing.stop());
  const events = (JSON.parse(text) as { traceEvents: TraceEvent[] }).traceEvents.sort((a, b) => a.ts - b.ts);
  const markUs = events.find(({ name }) => name === MARK)!.ts;
  return { events, toPageMs: (timeUs) => markMs + (timeUs - markUs) / 1000 };
}

/** Each change of picture in a trace. `share` is how much of the stage's width and height, from its top left, to read. */
export function readScreen({ events, toPageMs }: Trace, share: number = 1): ScreenFrame[] {
  const shots = events.filter(({ name }) => name === 'Screenshot').map(({ args }) => args);
  const [width, height] = [Math.round(STAGE.width * share), Math.round(STAGE.height * share)];
  const pixels = decodeCorners(
    shots.map(({ snapshot }) => Buffer.from(snapshot!, 'base64')),
    width,
    height,
  );
  const frames: ScreenFrame[] = [];
  for (const [i, shot] of shots.entries()) {
    const frame = readFrame({ data: pixels[i]!, width, height });
    const last = frames.at(-1);
    if (!frame || (frame.number === last?.number && frame.clipId === last.clipId)) continue;
    frames.push({ number: frame.number, clipId: frame.clipId, timeMs: toPageMs(shot.expected_display_time!) });
  }
  return frames;
}

/** The top left corner of each JPEG, as RGBA. One ffmpeg for all is many times quicker than a page that reads each. */
function decodeCorners(jpegs: readonly Buffer[], width: number, height: number): Uint8Array[] {
  if (jpegs.length === 0) return [];
  const size = width * height * 4;
  const filter = `format=rgba,crop=${width}:${height}:0:0`;
  const args = `-loglevel error -f image2pipe -c:v mjpeg -i - -vf ${filter} -fps_mode passthrough -f rawvideo -`;
  const options = { input: Buffer.concat(jpegs), maxBuffer: Infinity };
  const { stdout, stderr, error } = spawnSync('ffmpeg', args.split(' '), options);
  if (error) throw error;
  if (stdout.length !== size * jpegs.length)
    throw new Error(`ffmpeg did not decode the screenshots: ${stderr.toString()}`);
  return jpegs.map((_, i) => stdout.subarray(i * size, (i + 1) * size));
}
