// How far the sound is from the picture: each second's beep at the output device, against that second's first frame on
// screen. A trace holds a picture of each frame that the display compositor drew, with the time of the refresh that it
// was drawn for, so a <video> and a <canvas> are timed alike, and not by anything that the page is told.
import { launchBrowser, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import { findBeeps } from '@exoweb/fixtures';
import type { PlayerOptions } from '@exoweb/player';
import { median, tenths } from './statistics';

interface TraceEvent {
  readonly name: string;
  readonly ts: number;
  readonly args: { readonly snapshot?: string; readonly expected_display_time?: number };
}

const TARGET_MS: number = 20;
const FRAMES_PER_SECOND: number = 30;
const MARK: string = 'av-sync';

const browser = await launchBrowser();
const origin = await startTestOrigin();

/** When each frame first reached the screen during `play`, by its number, on the page's performance clock. */
async function traceFrameTimesMs(page: TestPage, play: () => Promise<void>): Promise<Map<number, number>> {
  // The trace's pictures are scaled down unless the window is small.
  await page.puppeteer.setViewport({ width: 320, height: 240 });
  await page.puppeteer.tracing.start({ categories: ['-*', 'blink.user_timing'], screenshots: true });
  const markMs = await page.evaluate((name) => performance.mark(name).startTime, MARK);
  await play();
  const trace = new TextDecoder().decode(await page.puppeteer.tracing.stop());
  const events = (JSON.parse(trace) as { traceEvents: TraceEvent[] }).traceEvents.sort((a, b) => a.ts - b.ts);
  const markUs = events.find(({ name }) => name === MARK)!.ts;

  const timesMs = new Map<number, number>();
  for (const { args } of events.filter(({ name }) => name === 'Screenshot')) {
    const frame = await page.evaluate((image) => window.probes.readScreenshot(image, '#stage'), args.snapshot!);
    if (!frame || timesMs.has(frame.number)) continue;
    timesMs.set(frame.number, markMs + (args.expected_display_time! - markUs) / 1000);
  }
  return timesMs;
}

/** Positive offsets mean that the sound is behind. The first frame is left out, as it is shown before playback starts. */
async function measureOffsetsMs(options: PlayerOptions, file: string): Promise<number[]> {
  const page = await TestPage.open(browser, origin, { entry: new URL('player-page.ts', import.meta.url) });
  try {
    const frameTimesMs = await traceFrameTimesMs(page, () =>
      page.evaluate((...args) => app.playToEnd(...args), options, [{ uri: `/media/${file}` }]),
    );
    const audio = await page.audio();
    return findBeeps(audio.samples, audio.sampleRate).flatMap((index, second) => {
      const frameMs = frameTimesMs.get(second * FRAMES_PER_SECOND);
      return frameMs !== undefined && second > 0 ? [audio.timeMsOf(index) - frameMs] : [];
    });
  } finally {
    await page.close();
  }
}

try {
  const rows: object[] = [];
  for (const thread of ['worker', 'page'] as const) {
    for (const videoOutput of ['video', 'canvas'] as const) {
      for (const file of ['h264-aac-long.mp4', 'vp9-opus-long.webm']) {
        const offsets = await measureOffsetsMs({ thread, videoOutput }, file);
        const [minMs, medianMs, maxMs] = [Math.min(...offsets), median(offsets), Math.max(...offsets)].map(tenths);
        const isOnTarget = Math.abs(median(offsets)) <= TARGET_MS;
        if (!isOnTarget) process.exitCode = 1;
        rows.push({ thread, videoOutput, file, beeps: offsets.length, minMs, medianMs, maxMs, isOnTarget });
      }
    }
  }
  console.log(await browser.version());
  console.table(rows);
  if (process.exitCode) console.error(`A median is beyond the target of ${TARGET_MS} ms.`);
} finally {
  await browser.close();
  await origin.close();
}
