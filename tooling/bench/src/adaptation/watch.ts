import { setTimeout as wait } from 'node:timers/promises';
import { startOrigin, type LinkOptions, type Origin } from '@exoweb/origin';
import type { ContenderName } from '../contenders/contenders';
import type { BarePage } from '../rig/bare-page';
import type { Rig } from '../rig/rig';
import { serveLadder, type Rung } from './ladder';
import { readScreencast, startScreencast, type Picture } from './screencast';
import { judgeViewing, type Viewing } from './viewing';

/** A player on a link of its own. */
export interface Lane {
  readonly player: ContenderName;
  readonly link: LinkOptions;
}

type App = typeof import('./page');

interface OpenLane extends Lane {
  readonly origin: Origin;
  readonly page: BarePage<App>;
}

interface Recording {
  readonly pictures: readonly Picture[];
  readonly startMs: number;
}

/** A start costs far more than playing does, so no two are made together. */
const STAGGER_MS: number = 300;

/** Plays the ladder in all the lanes at once, each with its own origin and page, for `watchMs` each. */
export async function watch(
  rig: Rig,
  lanes: readonly Lane[],
  ladder: readonly Rung[],
  watchMs: number,
): Promise<Viewing[]> {
  const play = async ({ origin, page, link }: OpenLane, place: number): Promise<Recording> => {
    const uri = origin.url(serveLadder(origin, ladder));
    const pictures = await startScreencast(page.puppeteer);
    await wait(place * STAGGER_MS);
    origin.setLink(link);
    const startMs = await page.call('start', uri);
    await wait(watchMs + STAGGER_MS);
    return { pictures, startMs };
  };
  const recordings = await withLanes(rig, lanes, [], (open) => Promise.all(open.map(play)));
  return recordings.map(({ pictures, startMs }) => judgeViewing(readScreencast(pictures, startMs), ladder, watchMs));
}

async function withLanes<Result>(
  rig: Rig,
  [lane, ...rest]: readonly Lane[],
  open: readonly OpenLane[],
  use: (open: readonly OpenLane[]) => Promise<Result>,
): Promise<Result> {
  if (!lane) return use(open);
  // Only the media crosses the link: scripts come from the rig's origin.
  const origin = await startOrigin({ cors: true });
  try {
    return await rig.withPage(new URL('page.ts', import.meta.url), async (page: BarePage<App>) => {
      await page.puppeteer.setViewport({ width: 320, height: 180 });
      // A tab behind another would be hidden.
      await page.puppeteer.emulateFocusedPage(true);
      await page.puppeteer.evaluate(() => document.querySelector('#button')!.remove());
      await page.call('load', lane.player);
      return withLanes(rig, rest, [...open, { ...lane, origin, page }], use);
    });
  } finally {
    await origin.close();
  }
}
