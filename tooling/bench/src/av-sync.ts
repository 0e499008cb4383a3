// How far the sound is from the picture: each second's beep at the output device, against that second's first frame.
import { launchBrowser, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import { findBeeps } from '@exoweb/fixtures';
import type { PlayerOptions } from '@exoweb/player';
import { median, tenths } from './statistics';

const FRAMES_PER_SECOND: number = 30;

const browser = await launchBrowser();
const origin = await startTestOrigin();

/** Positive offsets mean that the sound is behind. The first frame is left out, as it is shown before playback starts. */
async function measureOffsetsMs(options: PlayerOptions, file: string): Promise<number[]> {
  const page = await TestPage.open(browser, origin, { entry: new URL('player-page.ts', import.meta.url) });
  try {
    await page.recordFrames('#stage', { readsTrack: false });
    await page.evaluate((...args) => app.playToEnd(...args), options, [{ uri: `/media/${file}` }]);
    const frames = await page.frames();
    const audio = await page.audio();
    return findBeeps(audio.samples, audio.sampleRate).flatMap((index, second) => {
      const frame = frames.find(({ number }) => number === second * FRAMES_PER_SECOND);
      return frame && second > 0 ? [audio.timeMsOf(index) - frame.timeMs] : [];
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
        rows.push({ thread, videoOutput, file, beeps: offsets.length, minMs, medianMs, maxMs });
      }
    }
  }
  console.log(await browser.version());
  console.table(rows);
} finally {
  await browser.close();
  await origin.close();
}
