import type { TestPage } from '@exoweb/browser-tests';

interface TraceEvent {
  readonly name: string;
  readonly ts: number;
  readonly args: { readonly snapshot?: string; readonly expected_display_time?: number };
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
  // The trace's pictures are scaled down unless the window is small.
  await page.puppeteer.setViewport({ width: 320, height: 240 });
  await page.puppeteer.tracing.start({ categories: ['-*', 'blink.user_timing'], screenshots: true });
  const markMs = await page.evaluate((name) => performance.mark(name).startTime, MARK);
  await play();
  const trace = new TextDecoder().decode(await page.puppeteer.tracing.stop());
  const events = (JSON.parse(trace) as { traceEvents: TraceEvent[] }).traceEvents.sort((a, b) => a.ts - b.ts);
  const markUs = events.find(({ name }) => name === MARK)!.ts;

  const frames: ScreenFrame[] = [];
  for (const { args } of events.filter(({ name }) => name === 'Screenshot')) {
    const frame = await page.evaluate((image) => window.probes.readScreenshot(image, '#stage'), args.snapshot!);
    const last = frames.at(-1);
    if (!frame || (frame.number === last?.number && frame.clipId === last.clipId)) continue;
    frames.push({
      number: frame.number,
      clipId: frame.clipId,
      timeMs: markMs + (args.expected_display_time! - markUs) / 1000,
    });
  }
  return frames;
}
