import { setTimeout as sleep } from 'node:timers/promises';
import { FRAME_RATE } from '@exoweb/fixtures';
import { FILM_SECONDS } from '../film';
import type { Format } from '../rig/formats';
import { serveLongFilm } from '../rig/long-film';
import type { Row } from '../suite';
import { FIGURES, insetAt, LABELS, readMemory, screenshot, withOwnBrowser } from './gauge';
import type { Memory, MemoryPage } from './gauge';

/** The longest run. */
export const MAX_MINUTES: number = 30;
/** The buffer must not reach the film's end, or it would shrink and hide a leak. */
const FILM_MINUTES: number = MAX_MINUTES + 2;
const READING_COUNT: number = 30;
/** The share of a run that is left out, while code is compiled and pools fill. */
const WARM_UP_SHARE: number = 1 / 3;
/** Growth that counts as flat, in megabytes. Over 30 minutes, a heap that kept 30 bytes of each frame would exceed it. */
const TOLERANCES: Memory = { pageHeap: 1, workerHeap: 1, buffers: 2, resident: 20 };

/** Plays a film in each format at once, each in its own browser, and gives how much each figure grew. */
export async function measureLongPlay(
  playerFolder: string,
  film: string,
  formats: readonly Format[],
  minutes: number,
): Promise<Row[]> {
  const rows = formats.map(({ name }) =>
    withOwnBrowser(playerFolder, async (page, { origin }) => {
      await page.call('play', serveLongFilm(origin, name, film, FILM_MINUTES));
      const readings = await readWhilePlaying(page, minutes);
      return FIGURES.flatMap((figure): Row[] => {
        const values = readings.map((reading) => reading[figure]);
        const label = `${name}: ${LABELS[figure]}`;
        console.error(label, values.map((value) => value.toFixed(2)).join(' '));
        return [
          { figure: `${label} after ${minutes} min`, unit: 'MB', medians: { Exoweb: values.at(-1)! } },
          {
            figure: `${label}, growth`,
            unit: 'MB',
            medians: { Exoweb: fitGrowth(values) },
            target: { absolute: TOLERANCES[figure] },
          },
        ];
      });
    }),
  );
  return (await Promise.all(rows)).flat();
}

async function readWhilePlaying(page: MemoryPage, minutes: number): Promise<Memory[]> {
  const startMs = performance.now();
  const readings: Memory[] = [];
  for (let i = 0; i < READING_COUNT; i++) {
    const share = WARM_UP_SHARE + ((1 - WARM_UP_SHARE) * i) / (READING_COUNT - 1);
    await sleep(Math.max(0, startMs + share * minutes * 60_000 - performance.now()));
    readings.push(await readMemory(page));
  }
  // A player that has stopped is flat too.
  const image = await screenshot(page);
  const seconds = await page.call('seconds');
  const number = (await page.call('readInsets', [image], [insetAt(0, 0)]))[0]![0] ?? NaN;
  const offSeconds = Math.abs((seconds % FILM_SECONDS) - number / FRAME_RATE);
  if (!(seconds >= 0.97 * minutes * 60 && Math.min(offSeconds, FILM_SECONDS - offSeconds) < 2)) {
    throw new Error(`after ${minutes} minutes it is at ${seconds} s, and shows frame ${number}`);
  }
  return readings;
}

/** How far the least-squares line through evenly spaced values rises from the first to the last. */
function fitGrowth(values: readonly number[]): number {
  const middle = (values.length - 1) / 2;
  const covariance = values.reduce((sum, value, i) => sum + (i - middle) * value, 0);
  const variance = values.reduce((sum, _, i) => sum + (i - middle) ** 2, 0);
  return (covariance / variance) * (values.length - 1);
}
