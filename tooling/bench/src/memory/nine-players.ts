import { setTimeout as sleep } from 'node:timers/promises';
import { FRAME_RATE } from '@exoweb/fixtures';
import { readProcesses } from '../rig/browser-processes';
import { serveLongFilm } from '../rig/long-film';
import type { Row } from '../suite';
import { insetAt, screenshot, STAGE, withOwnBrowser } from './gauge';

const SIDE: number = 3;
const SETTLE_MS: number = 2000;
const SCREENSHOT_COUNT: number = 16;
const INTERVAL_MS: number = 500;
/** A screenshot is of some moment during its call, so speeds are only this exact. */
const MIN_SPEED: number = 0.95;

/** Plays a film, with sound, in nine players on one page. One plays if each screenshot has a later frame, in real time. */
export function measureNinePlayers(playerFolder: string, film: string): Promise<Row[]> {
  return withOwnBrowser(playerFolder, async (page, { origin, browser }) => {
    await page.puppeteer.setViewport({ width: SIDE * STAGE.width, height: SIDE * STAGE.height });
    await page.call('playInGrid', serveLongFilm(origin, 'MP4', film, 1), SIDE);
    await sleep(SETTLE_MS);
    const images: string[] = [];
    const timesMs: number[] = [];
    for (let i = 0; i < SCREENSHOT_COUNT; i++) {
      if (i > 0) await sleep(INTERVAL_MS);
      timesMs.push(performance.now());
      images.push(await screenshot(page));
    }
    const resident = readProcesses(browser).reduce((sum, use) => sum + use.residentBytes, 0) / 1e6;
    const areas = Array.from({ length: SIDE * SIDE }, (_, i) => insetAt(i % SIDE, Math.floor(i / SIDE)));
    const readings = await page.call('readInsets', images, areas);
    const dueCount = ((timesMs.at(-1)! - timesMs[0]!) / 1000) * FRAME_RATE;
    const playing = areas.filter((_, player) => {
      const numbers = readings.map((reading) => reading[player] ?? NaN);
      console.error(`player ${player + 1} showed ${numbers.join(' ')}`);
      const isMoving = numbers.every((number, i) => i === 0 || number > numbers[i - 1]!);
      return isMoving && numbers.at(-1)! - numbers[0]! >= MIN_SPEED * dueCount;
    });
    return [
      {
        figure: 'nine 360p players: playing',
        unit: 'players',
        medians: { Exoweb: playing.length },
        target: { absolute: areas.length },
        isHigherBetter: true,
      },
      { figure: 'nine 360p players: resident size', unit: 'MB', medians: { Exoweb: resident } },
    ];
  });
}
