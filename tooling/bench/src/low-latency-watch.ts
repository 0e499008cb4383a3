import { TestPage, type ShownFrame } from '@exoweb/browser-tests';
import type { Origin } from '@exoweb/origin';
import type { Report } from './low-latency-page';

/** The fixture that the live benchmarks loop, with its numbered frames. */
export const CLIP: { readonly name: string; readonly frameCount: number; readonly frameMs: number } = {
  name: 'h264-aac-long.mp4',
  frameCount: 360,
  frameMs: 1000 / 30,
};

/** A picture that stays this long is a stall, whatever the player says. */
const STALL_MS: number = 250;

/** What was seen of a live stream. Times are by this process's `performance.now()`. */
export interface Viewing extends Report {
  /** The frames that moved: all but the first, which stands on screen until playback starts. */
  readonly frames: readonly { readonly number: number; readonly timeMs: number }[];
  readonly longestFreezeMs: number;
  readonly stalls: number;
  /** Pictures that could not be read, or did not come after the one before. */
  readonly outOfOrder: number;
}

/** Follows a stream that loops {@link CLIP}, reading each picture as the `<video>` presents it. */
export async function watch(
  browser: Parameters<typeof TestPage.open>[0],
  origin: Origin,
  uri: string,
  durationMs: number,
): Promise<Viewing> {
  const page = await TestPage.open(browser, origin, { entry: new URL('low-latency-page.ts', import.meta.url) });
  try {
    await page.recordFrames('#stage', { readsTrack: false });
    const offsetMs = await measureClockOffsetMs(page);
    // No one call to the page may last as long as the whole run.
    await page.evaluate(
      (...args) => {
        const { follow } = app as unknown as typeof import('./low-latency-page');
        void follow(...args).then((report) => Object.assign(window, { report, endMs: performance.now() }));
      },
      uri,
      durationMs,
    );
    let result: { report?: Report; endMs?: number } = {};
    while (!result.report) {
      await new Promise((resolve) => setTimeout(resolve, 1000));
      result = await page.evaluate(() => {
        const { report, endMs } = window as typeof result;
        return { report, endMs };
      });
    }
    const { report, endMs = 0 } = result;
    const shown = (await page.frames()).slice(1).filter(({ timeMs }) => timeMs < endMs);
    if (shown.length === 0) throw new Error(`The picture never moved. ${report.complaints.join(' ')}`);
    const freezesMs = shown.map(({ timeMs }, index) => (shown[index + 1]?.timeMs ?? endMs) - timeMs);
    return {
      ...report,
      frames: shown.flatMap(({ number, timeMs }) =>
        number === undefined ? [] : { number, timeMs: timeMs + offsetMs },
      ),
      longestFreezeMs: freezesMs.reduce((a, b) => Math.max(a, b)),
      stalls: freezesMs.filter((ms) => ms > STALL_MS).length,
      outOfOrder: shown.slice(1).filter((frame, index) => !follows(frame, shown[index]!)).length,
    };
  } finally {
    await page.close();
  }
}

function follows(frame: ShownFrame, before: ShownFrame): boolean {
  const step = ((frame.number ?? NaN) - (before.number ?? NaN) + CLIP.frameCount) % CLIP.frameCount;
  return step > 0 && step < CLIP.frameCount / 2;
}

/** What to add to a time of the page's to make one of this process's, from the quickest of a few exchanges. */
async function measureClockOffsetMs(page: TestPage): Promise<number> {
  let best = { tripMs: Infinity, offsetMs: 0 };
  for (let attempt = 0; attempt < 10; attempt++) {
    const askedMs = performance.now();
    const pageMs = await page.evaluate(() => performance.now());
    const tripMs = performance.now() - askedMs;
    if (tripMs < best.tripMs) best = { tripMs, offsetMs: askedMs + tripMs / 2 - pageMs };
  }
  return best.offsetMs;
}
