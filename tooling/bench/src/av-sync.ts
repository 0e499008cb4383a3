// How far the sound is from the picture: each second's beep at the output device, against that second's first frame on
// screen.
import { launchBrowser, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import { findBeeps } from '@exoweb/fixtures';
import type { PlayerOptions } from '@exoweb/player';
import { traceScreen } from './screen-trace';
import { median, tenths } from './statistics';

const TARGET_MS: number = 20;
const FRAMES_PER_SECOND: number = 30;

const browser = await launchBrowser();
const origin = await startTestOrigin();

/** Positive offsets mean that the sound is behind. The first frame is left out, as it is shown before playback starts. */
async function measureOffsetsMs(options: PlayerOptions, file: string): Promise<number[]> {
  const page = await TestPage.open(browser, origin, { entry: new URL('player-page.ts', import.meta.url) });
  try {
    const frames = await traceScreen(page, () =>
      page.evaluate((...args) => app.playToEnd(...args), options, [{ uri: `/media/${file}` }]),
    );
    const audio = await page.audio();
    return findBeeps(audio.samples, audio.sampleRate).flatMap((index, second) => {
      const frameMs = frames.find(({ number }) => number === second * FRAMES_PER_SECOND)?.timeMs;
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
