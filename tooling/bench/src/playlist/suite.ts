// Going from one playlist item to the next, at its end or at a swipe, beside the peers.
import { FRAME_RATE } from '@exoweb/fixtures';
import type { ContenderName } from '../contenders/contenders';
import { FILM_SECONDS } from '../film';
import type { BarePage } from '../rig/bare-page';
import { FORMATS, type Format } from '../rig/formats';
import { STANDARD_LINK, type Rig } from '../rig/rig';
import { recordFilm } from '../rig/screen';
import { settle } from '../rig/settle';
import { byPlayer, takeTurns } from '../rig/take-turns';
import type { ScreenFrame } from '../screen-trace';
import { median } from '../statistics';
import type { Row, Suite, SuiteOptions } from '../suite';

type Page = BarePage<typeof import('./page')>;

/** One frame interval at 30 a second, plus one refresh at 60. */
const FREEZE_TARGET_MS: number = 50;
const SWIPE_TARGET_MS: number = 80;
/** Less than the second after which the capture locks on to a moving picture. */
const LEAD_SECONDS: number = 0.6;
/** Far enough in for the frames' numbers to tell the items apart, and too far from the end for a buffer to reach it. */
const SWIPE_FROM_SECONDS: number = 3;
/** How far into the second item a picture that stands still counts as part of the freeze. */
const STEADY_FRAME: number = 4;

/** Opens a page that is paused at `seconds` with all loaded that its player wants, and records it over the slow link. */
async function record(
  rig: Rig,
  [name, uri, seconds, willSkip]: Parameters<typeof import('./page').cue>,
  play: (page: Page) => Promise<void>,
): Promise<{ readonly before: readonly ScreenFrame[]; readonly after: readonly ScreenFrame[] }> {
  rig.origin.setLink({});
  const { frames } = await rig.withPage(new URL('page.ts', import.meta.url), async (page: Page) => {
    await page.call('cue', name, uri, seconds, willSkip);
    await settle(rig.origin, 'the second item', () => page.call('isReady'));
    rig.origin.setLink(STANDARD_LINK);
    return recordFilm(page.puppeteer, () => play(page));
  });
  const at = frames.findIndex(({ number }) => number < 2 * FRAME_RATE);
  if (at < 2)
    throw new Error(`it did not play one item and then the next: ${frames.map(({ number }) => number).join(' ')}`);
  return { before: frames.slice(0, at), after: frames.slice(at) };
}

interface Join {
  /** From the first item's last picture to the second's first. */
  readonly gapMs: number;
  /** The longest that one picture stays, from the first item's last to the second's `STEADY_FRAME`. */
  readonly freezeMs: number;
}

async function measureJoin(rig: Rig, name: ContenderName, uri: string): Promise<Join> {
  const { before, after } = await record(rig, [name, uri, FILM_SECONDS - LEAD_SECONDS, false], (page) =>
    page.call('playOn', 400),
  );
  const steadyAt = after.findIndex(({ number }) => number >= STEADY_FRAME);
  if (steadyAt < 0) throw new Error('the second item did not move');
  const timesMs = [before.at(-1)!, ...after.slice(0, steadyAt + 1)].map(({ timeMs }) => timeMs);
  const staysMs = timesMs.slice(1).map((timeMs, i) => Math.round(timeMs - timesMs[i]!));
  return { gapMs: staysMs[0]!, freezeMs: Math.max(...staysMs) };
}

/** From the call to the second item's first picture. */
async function measureSwipeMs(rig: Rig, name: ContenderName, uri: string): Promise<number> {
  let callMs = NaN;
  const { after } = await record(rig, [name, uri, SWIPE_FROM_SECONDS, true], async (page) => {
    callMs = await page.call('skip', 400, 150);
  });
  return Math.round(after[0]!.timeMs - callMs);
}

async function* compare(rig: Rig, format: Format, options: SuiteOptions): AsyncIterable<Row> {
  const uri = format.serve(rig.origin);
  // Chromium's own HLS takes seconds to start, and an element under another does the same whatever feeds it.
  const peers = format.peers.filter((name) => format.name === 'MP4' || !name.startsWith('<video>'));
  const names = options.pickPlayers(['Exoweb', ...peers] as const);
  const preloaders = names.filter((name) => name === 'Exoweb' || name.endsWith(' tuned'));
  const row = (title: string, medians: Row['medians'], absolute: number): Row => ({
    figure: `${format.name}: ${title}`,
    unit: 'ms',
    medians,
    target: { absolute },
  });

  const join = (name: ContenderName): Promise<Join> => measureJoin(rig, name, uri);
  const joins = await takeTurns(`${format.name} join`, names, options.runs, join, JSON.stringify);
  const mediansOf = (key: keyof Join): Row['medians'] => byPlayer(joins, (own) => median(own.map((each) => each[key])));
  yield row("last frame to the next item's first", mediansOf('gapMs'), FREEZE_TARGET_MS);
  yield row('longest freeze between items', mediansOf('freezeMs'), FREEZE_TARGET_MS);

  const swipe = (name: ContenderName): Promise<number> => measureSwipeMs(rig, name, uri);
  const swipes = await takeTurns(`${format.name} swipe`, preloaders, options.runs, swipe, String);
  yield row('swipe to a preloaded item', byPlayer(swipes, median), SWIPE_TARGET_MS);
}

/** The freeze at the end of an item, and the wait after a swipe, in each format. */
export const suite: Suite = {
  async *measure(rig: Rig, options: SuiteOptions): AsyncIterable<Row> {
    for (const format of options.pickFormats(FORMATS)) yield* compare(rig, format, options);
  },
};
