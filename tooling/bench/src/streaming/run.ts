import { FRAME_RATE } from '@exoweb/fixtures';
import type { LoggedRequest } from '@exoweb/origin';
import type { ContenderName } from '../contenders/contenders';
import type { BarePage } from '../rig/bare-page';
import { MEDIA_PREFIX, type Format } from '../rig/formats';
import { STANDARD_LINK, type Rig } from '../rig/rig';
import { recordFilm } from '../rig/screen';
import { settle } from '../rig/settle';
import type { ScreenFrame, Trace } from '../screen-trace';

/** From a call, on the page's clock, to the pixels. */
export interface Span {
  readonly startMs: number;
  readonly durationMs: number;
}

/** What a run times. */
export type Figure = 'firstFrame' | 'moving' | 'outside' | 'ahead' | 'behind';

/** What one run measured. A figure has a span for each of its seeks. */
export interface Run {
  readonly spans: Readonly<Record<Figure, readonly Span[]>>;
  readonly trace: Trace;
}

/**
 * The frames that are sought, in order. Those outside the buffer are 1.5 and 2.5 s into their segments. Each of the
 * rest is in another group of pictures than the one before, and on average in the middle of it.
 */
const TARGETS = {
  outside: [45.5, 30.5].map(toFrame),
  ahead: [32.5, 35, 37.5].map(toFrame),
  behind: [35.5, 32.5].map(toFrame),
} as const;
const BUFFERED_SECONDS: number = 39;
/** Late in the frame, so that it is the same frame whether zero is the first picture or the sound's priming. */
const INTO_FRAME_SECONDS: number = 0.027;
/** Long enough to show `STEADY_FRAME`, and too short for the capture to lock on to the picture. */
const PLAY_SECONDS: number = 0.45;
/** Long enough for a picture to reach the screen after the player has said that it is there. */
const STAY_MS: number = 150;
/** By this frame every player's picture follows the clock of its sound. */
const STEADY_FRAME: number = 6;

/** Starts a player in a new page, and then seeks while it is paused. Throws unless the run was as the method says. */
export async function measure(
  rig: Rig,
  format: Format,
  name: ContenderName,
  categories: readonly string[] = [],
): Promise<Run> {
  const { origin } = rig;
  const uri = format.serve(origin);
  const callsMs: number[] = [];
  const script = async (page: BarePage<typeof import('./page')>): Promise<void> => {
    const firstRequest = origin.requests.length;
    const requests = (): LoggedRequest[] => origin.requests.slice(firstRequest);
    const seek = async (frame: number): Promise<void> =>
      void callsMs.push(
        await page.call('seek', (frame + format.leadFrames(name)) / FRAME_RATE + INTO_FRAME_SECONDS, STAY_MS),
      );

    origin.setLink(STANDARD_LINK);
    callsMs.push(await page.call('start', uri, PLAY_SECONDS));
    if (!requests().some(({ path }) => path === uri)) throw new Error('it took the media from a cache');
    for (const frame of TARGETS.outside) {
      if (requests().some((request) => format.holds(request, frame / FRAME_RATE))) throw new Error(`it had ${frame}`);
      await seek(frame);
    }
    origin.setLink({});
    await settle(origin, 'the buffer to fill', () => page.call('hasBuffered', BUFFERED_SECONDS));
    origin.setLink(STANDARD_LINK);
    for (const frame of [...TARGETS.ahead, ...TARGETS.behind]) await seek(frame);
    const uncached = requests().find(({ path }) => !path.startsWith(MEDIA_PREFIX));
    if (uncached) throw new Error(`it had to fetch ${uncached.path}`);
  };

  origin.setLink({});
  const entry = new URL('page.ts', import.meta.url);
  const { trace, frames } = await rig.withPage(entry, async (page: Parameters<typeof script>[0]) => {
    await page.call('load', name);
    return recordFilm(page.puppeteer, () => script(page), categories);
  });

  const [opening, ...seeks] = callsMs.map((startMs, i) => ({
    startMs,
    frames: frames.filter(({ timeMs }) => timeMs > startMs && timeMs <= (callsMs[i + 1] ?? Infinity)),
  }));
  const timeSeeks = (targets: readonly number[]): Span[] => targets.map((target) => timeSeek(seeks.shift()!, target));
  return {
    spans: {
      ...timeStart(opening!),
      outside: timeSeeks(TARGETS.outside),
      ahead: timeSeeks(TARGETS.ahead),
      behind: timeSeeks(TARGETS.behind),
    },
    trace,
  };
}

/** What was shown from one call to the next. */
interface Step {
  readonly startMs: number;
  readonly frames: readonly ScreenFrame[];
}

function timeStart({ startMs, frames }: Step): Record<'firstFrame' | 'moving', Span[]> {
  const [first, second] = frames;
  const steady = frames.find(({ number }) => number >= STEADY_FRAME);
  if (!first || !second || !steady) throw new Error(`it started with only ${listNumbers(frames)}`);
  // A second picture that is followed by a wait for the sound is not yet movement.
  const movingMs = Math.max(second.timeMs, steady.timeMs - ((steady.number - 1) * 1000) / FRAME_RATE);
  return {
    firstFrame: [{ startMs, durationMs: first.timeMs - startMs }],
    moving: [{ startMs, durationMs: movingMs - startMs }],
  };
}

function timeSeek({ startMs, frames }: Step, target: number): Span {
  const last = frames.at(-1);
  if (last?.number !== target) throw new Error(`it showed ${listNumbers(frames)} for frame ${target}`);
  return { startMs, durationMs: last.timeMs - startMs };
}

function listNumbers(frames: readonly ScreenFrame[]): string {
  return `[${frames.map(({ number }) => number).join(' ')}]`;
}

function toFrame(seconds: number): number {
  return seconds * FRAME_RATE;
}
