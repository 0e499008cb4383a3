// How long a change of speed takes to reach the output device, and how well the position fits the sound afterwards. Speed
// alone leaves a steady tone as it is, so each change also moves the pitch, which shows the very sample at which it came.
import { launchBrowser, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import { findBeeps, findGaps } from '@exoweb/fixtures';
import type { ChangeLog, playWithChanges } from './speed-change-page';
import { median, tenths } from './statistics';

declare const app: { readonly playWithChanges: typeof playWithChanges };

const TARGET_MS: number = 150;
const TONE_HZ: number = 440;
/** One change after each beep, so that the next beep shows where the sound has got to. */
const CHANGES = [2, 0.5, 1.5, 0.97, 1.03, 3, 0.75, 1.25, 1].map((speed, index) => ({
  speed,
  pitch: index % 2 === 0 ? 1.25 : 1,
  positionMs: (index + 1) * 1000 + 150,
}));
const END_MS: number = (CHANGES.length + 1) * 1000 + 200;

/** The first sample from `start` on at which three periods in a row are those of `hz`. */
function findTone(samples: Float32Array, sampleRate: number, start: number, hz: number): number | undefined {
  let runStart = start;
  let count = 0;
  for (let index = start + 1, last = -Infinity; index < samples.length; index++) {
    if (!(samples[index - 1]! < 0 && samples[index]! >= 0)) continue;
    if (Math.abs(((index - last) * hz) / sampleRate - 1) < 0.03) count++;
    else [runStart, count] = [index, 0];
    if (count === 3) return runStart;
    last = index;
  }
  return undefined;
}

function positionAt({ positions }: ChangeLog, timeMs: number): number {
  const index = positions.findIndex(({ atMs }) => atMs >= timeMs);
  const [a, b] = [positions[index - 1], positions[index]];
  if (!a || !b) throw new Error('a beep was heard outside playback');
  return a.positionMs + ((b.positionMs - a.positionMs) * (timeMs - a.atMs)) / (b.atMs - a.atMs);
}

const browser = await launchBrowser();
const origin = await startTestOrigin();

/** Errors are in real time, and positive when the position is ahead of the sound. */
async function measure(thread: 'worker' | 'page'): Promise<{ delaysMs: number[]; errorsMs: number[]; gaps: number }> {
  const page = await TestPage.open(browser, origin, { entry: new URL('speed-change-page.ts', import.meta.url) });
  try {
    const uri = '/media/h264-aac-long.mp4';
    const log = await page.evaluate((...args) => app.playWithChanges(...args), { thread }, uri, CHANGES, END_MS);
    const audio = await page.audio();
    const { samples, sampleRate } = audio;
    const beeps = findBeeps(samples, sampleRate);
    if (beeps.length !== CHANGES.length + 2) throw new Error(`heard ${beeps.length} beeps, not ${CHANGES.length + 2}`);
    const delaysMs = CHANGES.map(({ pitch }, index) => {
      const commandMs = log.commandsMs[index]!;
      const beep = beeps[index + 1]!;
      const commandIndex = beep + Math.round(((commandMs - audio.timeMsOf(beep)) * sampleRate) / 1000);
      const found = findTone(samples, sampleRate, commandIndex, TONE_HZ * pitch);
      return found === undefined ? Infinity : audio.timeMsOf(found) - commandMs;
    });
    const errorsMs = CHANGES.map(
      ({ speed }, index) => (positionAt(log, audio.timeMsOf(beeps[index + 2]!)) - (index + 2) * 1000) / speed,
    );
    return { delaysMs, errorsMs, gaps: findGaps(samples, sampleRate).length };
  } finally {
    await page.close();
  }
}

try {
  const rows: object[] = [];
  for (const thread of ['worker', 'page'] as const) {
    const { delaysMs, errorsMs, gaps } = await measure(thread);
    const isOnTarget = Math.max(...delaysMs) <= TARGET_MS;
    if (!isOnTarget) process.exitCode = 1;
    rows.push({
      thread,
      changes: delaysMs.length,
      medianDelayMs: tenths(median(delaysMs)),
      maxDelayMs: tenths(Math.max(...delaysMs)),
      medianErrorMs: tenths(median(errorsMs)),
      worstErrorMs: tenths(Math.max(...errorsMs.map(Math.abs))),
      gaps,
      isOnTarget,
    });
  }
  console.log(await browser.version());
  console.table(rows);
  if (process.exitCode) console.error(`A change took longer than the target of ${TARGET_MS} ms.`);
} finally {
  await browser.close();
  await origin.close();
}
