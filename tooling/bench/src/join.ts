// How long the last frame of a playlist item stays on screen before the next item's first, over a slow link.
import { launchBrowser, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import type { PlayerOptions } from '@exoweb/player';
import { traceScreen } from './screen-trace';
import { median, tenths } from './statistics';

/** One frame interval at 30 a second, plus one refresh at 60, and the trace's rounding. */
const TARGET_MS: number = 1000 / 30 + 1000 / 60 + 0.1;
/** Two seconds each, and no two neighbours share their codecs. */
const FILES: readonly string[] = [
  'h264-mp3.mp4',
  'av1-opus.mp4',
  'h264-flac.mkv',
  'vp8-vorbis.webm',
  'rotated-90.mp4',
  'h264-mp3.mp4',
];

const browser = await launchBrowser();
const origin = await startTestOrigin();
origin.setLink({ bitsPerSecond: 10_000_000, delayMs: 40 });

async function measureJoinsMs(options: PlayerOptions, files: readonly string[]): Promise<number[]> {
  const page = await TestPage.open(browser, origin, { entry: new URL('player-page.ts', import.meta.url) });
  try {
    const items = files.map((file, index) => ({ uri: `/media/${file}?${index}` }));
    const frames = await traceScreen(page, () => page.evaluate((...args) => app.playToEnd(...args), options, items));
    const joinsMs = frames.flatMap((frame, index) => {
      const before = frames[index - 1];
      return before && frame.number < before.number ? [frame.timeMs - before.timeMs] : [];
    });
    if (joinsMs.length !== files.length - 1)
      throw new Error(`saw ${joinsMs.length} joins between ${files.length} items`);
    return joinsMs;
  } finally {
    await page.close();
  }
}

try {
  const rows: object[] = [];
  for (const videoOutput of ['video', 'canvas'] as const) {
    for (const [items, files] of Object.entries({ alike: FILES.map(() => FILES[0]!), different: FILES })) {
      const joinsMs = await measureJoinsMs({ videoOutput, scalingMode: 'fill' }, files);
      const isOnTarget = Math.max(...joinsMs) <= TARGET_MS;
      if (!isOnTarget) process.exitCode = 1;
      rows.push({
        videoOutput,
        items,
        medianMs: tenths(median(joinsMs)),
        joinsMs: joinsMs.map(tenths).join(' '),
        isOnTarget,
      });
    }
  }
  console.log(await browser.version());
  console.table(rows);
} finally {
  await browser.close();
  await origin.close();
}
