import type { TestPage } from '@exoweb/browser-tests';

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
  return readScreen(await recordTrace(page.puppeteer, mark, play), page);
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

/** Each change of picture in a trace, in the rectangle where `reader` has its stage. */
export async function readScreen({ events, toPageMs }: Trace, reader: TestPage): Promise<ScreenFrame[]> {
  const frames: ScreenFrame[] = [];
  for (const { args } of events.filter(({ name }) => name === 'Screenshot')) {
    const frame = await reader.evaluate((image) => window.probes.readScreenshot(image, '#stage'), args.snapshot!);
    const last = frames.at(-1);
    if (!frame || (frame.number === last?.number && frame.clipId === last.clipId)) continue;
    frames.push({ number: frame.number, clipId: frame.clipId, timeMs: toPageMs(args.expected_display_time!) });
  }
  return frames;
}
