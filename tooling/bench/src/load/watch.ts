import { setTimeout as sleep } from 'node:timers/promises';
import { FRAME_RATE } from '@exoweb/fixtures';
import { INSET_SHARE } from '../film';
import type { BarePage } from '../rig/bare-page';
import { readProcesses } from '../rig/browser-processes';
import { recordTrace, type TraceEvent } from '../screen-trace';

/** A page whose player has started. */
export type LoadPage = BarePage<typeof import('./page')>;

/** What a browser used over some seconds. */
export interface Usage {
  /** Of one core, by all its processes. */
  readonly cpuPercent: number;
  readonly pageMsPerSecond: number;
}

/** The stage's width while frames are counted: a trace scales down the pictures of a larger window. */
export const TRACED_WIDTH_PX: number = 320;
const MARK: string = 'tasks';

/** Counts CPU time from outside. Nothing runs in the page meanwhile but the player. */
export async function countCpu(page: LoadPage, seconds: number): Promise<Usage> {
  const browser = page.puppeteer.browser();
  const startMs = performance.now();
  const before = new Map(readProcesses(browser).map((use) => [use.pid, use]));
  await sleep(seconds * 1000);
  const elapsedMs = performance.now() - startMs;
  const used = readProcesses(browser).map(({ pid, type, cpuMs, mainThreadMs }) => ({
    type,
    cpuMs: cpuMs - (before.get(pid)?.cpuMs ?? 0),
    mainThreadMs: mainThreadMs - (before.get(pid)?.mainThreadMs ?? 0),
  }));
  // The only other renderer is an idle tab's.
  const pageMs = Math.max(...used.filter(({ type }) => type === 'renderer').map(({ mainThreadMs }) => mainThreadMs));
  return {
    cpuPercent: (100 * used.reduce((sum, { cpuMs }) => sum + cpuMs, 0)) / elapsedMs,
    pageMsPerSecond: (1000 * pageMs) / elapsedMs,
  };
}

/** The same, but throws unless the player kept time and gave its pictures, as one that stalls would look thrifty. */
export async function countPlayingCpu(page: LoadPage, seconds: number): Promise<Usage> {
  const before = await page.call('progress');
  const usage = await countCpu(page, seconds);
  const after = await page.call('progress');
  const [playedSeconds, frameCount] = [after.seconds - before.seconds, after.frameCount - before.frameCount];
  if (!(Math.min(playedSeconds, frameCount / FRAME_RATE) >= 0.95 * seconds)) {
    throw new Error(`in ${seconds} s it played ${playedSeconds.toFixed(1)} s and ${frameCount} frames`);
  }
  return usage;
}

/** The longest task of the page's thread over some seconds, in milliseconds, from a trace. */
export async function findLongestTask({ puppeteer }: LoadPage, seconds: number): Promise<number> {
  await puppeteer.tracing.start({ categories: ['-*', 'blink.user_timing', 'disabled-by-default-devtools.timeline'] });
  await puppeteer.evaluate((name) => void performance.mark(name), MARK);
  await sleep(seconds * 1000);
  const text = new TextDecoder().decode(await puppeteer.tracing.stop());
  const events = (JSON.parse(text) as { traceEvents: TraceEvent[] }).traceEvents;
  const mark = events.find(({ name }) => name === MARK)!;
  const tasks = events.filter(({ name, tid, ts }) => name === 'RunTask' && tid === mark.tid && ts > mark.ts);
  if (tasks.length === 0) throw new Error('the trace has no task of the page');
  return tasks.reduce((longest, { dur = 0 }) => Math.max(longest, dur), 0) / 1000;
}

/** How many of the next `frameCount` frames are in no picture that the display compositor draws. It ends paused. */
export async function countDroppedFrames(page: LoadPage, frameCount: number): Promise<number> {
  const { puppeteer } = page;
  const mark = (name: string): Promise<number> => puppeteer.evaluate((text) => performance.mark(text).startTime, name);
  // The first second, in which tracing starts, is left out.
  const { events } = await recordTrace(puppeteer, mark, () => sleep((frameCount / FRAME_RATE + 1.5) * 1000));
  await page.call('pause');
  const images = events.flatMap(({ name, args }) => (name === 'Screenshot' ? [args.snapshot!] : []));
  const width = TRACED_WIDTH_PX * INSET_SHARE;
  const readings = await page.call('readInsets', images, [[0, 0, width, Math.round((width * 9) / 16)]]);
  const numbers = readings.flat().filter((number) => number !== null);
  const first = numbers[0]! + FRAME_RATE;
  if (!(numbers.at(-1)! >= first + frameCount)) throw new Error(`too few frames were traced: ${numbers.join(' ')}`);
  return frameCount - new Set(numbers.filter((number) => number >= first && number < first + frameCount)).size;
}
