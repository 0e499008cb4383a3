import type { TestPage } from '@exoweb/browser-tests';
import { FRAME_RATE } from '@exoweb/fixtures';
import type { Origin } from '@exoweb/origin';
import { readScreen, recordTrace, type ScreenFrame, type Trace } from '../screen-trace';
import { openBarePage, type Browser, type Page } from './bare-page';
import type { ContenderName } from './page';
import { MEDIA_PREFIX, type Scenario } from './scenarios';

/** What every run of a scenario uses. */
export interface Rig {
  readonly browser: Browser;
  readonly origin: Origin;
  /** Reads frame numbers from pictures of the screen. */
  readonly reader: TestPage;
  readonly scenario: Scenario;
  readonly uri: string;
}

/** What one run measured, from the calls to the pixels. */
export interface Run {
  readonly firstFrameMs: number;
  /** Until a second picture. */
  readonly movingMs: number;
  readonly seeksMs: readonly number[];
  readonly trace: Trace;
  /** When it began, on the page's clock. */
  readonly startMs: number;
}

/** Where the origin serves the bundle of `page.ts`. */
export const PAGE_SCRIPT: string = '/bundles/streaming.js';
/** Long enough for a picture to reach the screen, and too short for the capture to lock on to it. */
const STAY_MS: number = 400;
/** Players put a transport stream's zero at its first sound, picture or decoding time, which are this close. */
const TOLERANCE_FRAMES: number = 3;

/** Plays once, untimed, which leaves the player's scripts in the HTTP cache. */
export function warmUp(rig: Rig, name: ContenderName): Promise<void> {
  return withPlayer(rig, name, async (page) => void (await call(page, 'start', rig.uri, 0)));
}

/** Starts a player in a new page, and then seeks while it is paused. Throws unless the run was as the method says. */
export async function measure(
  rig: Rig,
  name: ContenderName,
  seekSeconds: readonly number[],
  categories: readonly string[] = [],
): Promise<Run> {
  const { origin, scenario, uri } = rig;
  const firstRequest = origin.requests.length;
  const requested = (): string[] => origin.requests.slice(firstRequest).map(({ path }) => path);
  const callsMs: number[] = [];
  const trace = await withPlayer(rig, name, (page) => {
    const mark = (text: string): Promise<number> => page.evaluate((each) => performance.mark(each).startTime, text);
    const play = async (): Promise<void> => {
      callsMs.push(await call(page, 'start', uri, STAY_MS));
      if (!requested().includes(uri)) throw new Error(`${name} took the media from a cache`);
      for (const seconds of seekSeconds) {
        if (requested().some((path) => scenario.holds(path, seconds))) throw new Error(`${name} had ${seconds} s`);
        callsMs.push(await call(page, 'seek', seconds, STAY_MS));
      }
    };
    return recordTrace(page, mark, play, categories);
  });
  const uncached = requested().filter((path) => path !== '/' && !path.startsWith(MEDIA_PREFIX));
  if (uncached.length > 0) throw new Error(`${name} had to fetch ${uncached.join(', ')}`);

  const frames = await readScreen(trace, rig.reader);
  const timeTo = (what: string, fromMs: number, isWanted: (frame: ScreenFrame) => boolean): number => {
    const frame = frames.find(isWanted);
    if (!frame) throw new Error(`${name} never showed ${what}, only ${frames.map(({ number }) => number).join(' ')}`);
    return frame.timeMs - fromMs;
  };
  const startMs = callsMs[0]!;
  const isOpening = ({ number }: ScreenFrame): boolean => number < 2 * FRAME_RATE;
  return {
    firstFrameMs: timeTo('a first frame', startMs, isOpening),
    movingMs: timeTo('a second frame', startMs, (frame) => frame !== frames[0] && isOpening(frame)),
    seeksMs: seekSeconds.map((seconds, i) =>
      timeTo(
        `${seconds} s`,
        callsMs[i + 1]!,
        ({ number }) => Math.abs(number - seconds * FRAME_RATE) <= TOLERANCE_FRAMES,
      ),
    ),
    trace,
    startMs,
  };
}

async function withPlayer<Result>(
  rig: Rig,
  name: ContenderName,
  use: (page: Page) => Promise<Result>,
): Promise<Result> {
  const page = await openBarePage(rig.browser);
  try {
    await page.goto(rig.origin.url());
    await call(page, 'load', name);
    const result = await use(page);
    if (page.workers().length > 0) throw new Error('Puppeteer has attached to a worker, which delays its start');
    return result;
  } finally {
    await page.close();
  }
}

type App = typeof import('./page');

/** Calls an export of `page.ts`. It counts as a gesture, so sound may play. */
function call<Name extends keyof App>(page: Page, name: Name, ...args: Parameters<App[Name]>): ReturnType<App[Name]> {
  const expression = `import('${PAGE_SCRIPT}').then((app) => app.${name}(...${JSON.stringify(args)}))`;
  return page.evaluate(expression) as ReturnType<App[Name]>;
}
