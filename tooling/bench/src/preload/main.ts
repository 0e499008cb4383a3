// The time from a swipe to the first frame of a preloaded item, while another is playing, beside Shaka's preload.
//   --runs N     how many runs of each player to take the medians of
//   --format X   runs only `mp4`, `hls` or `dash`
//   --only X     runs one player
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { launchBrowser, serveBundle, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import { FRAME_RATE } from '@exoweb/fixtures';
import type { Origin } from '@exoweb/origin';
import { INSET_SHARE, numberedFilmPath } from '../film';
import { readScreen, recordTrace } from '../screen-trace';
import { median } from '../statistics';
import { openBarePage, type Browser } from '../streaming/bare-page';
import { MEDIA_PREFIX, SCENARIOS, type Scenario } from '../streaming/scenarios';
import type { ContenderName } from './page';

const TARGET_MS: number = 80;
const PAGE_SCRIPT: string = '/bundles/preload.js';
/** Long enough for the slowest player to show a picture. */
const STAY_MS: number = 2000;
/** How long the screen is recorded before the swipe, to see that the other item is playing. */
const LEAD_MS: number = 500;

const file: Pick<Scenario, 'name' | 'serve'> = {
  name: 'MP4',
  serve(origin: Origin): string {
    origin.mount(`${MEDIA_PREFIX}file`, dirname(numberedFilmPath()));
    return `${MEDIA_PREFIX}file/numbered-film.mp4`;
  },
};

const { values: flags } = parseArgs({
  options: { runs: { type: 'string', default: '5' }, format: { type: 'string' }, only: { type: 'string' } },
});
const scenarios = [file, ...SCENARIOS].filter(({ name }) => name === (flags.format?.toUpperCase() ?? name));
const names = (['Exoweb', 'Shaka'] as const).filter((name) => name === (flags.only ?? name));
if (scenarios.length === 0 || names.length === 0) throw new Error('there is no such --format or player');

/** Swipes once in a new page, and gives the time from the call to the pixels. */
async function measure(
  browser: Browser,
  origin: Origin,
  reader: TestPage,
  name: ContenderName,
  uri: string,
): Promise<number> {
  const page = await openBarePage(browser);
  const call = (what: string, ...args: readonly unknown[]): Promise<unknown> =>
    page.evaluate(`import('${PAGE_SCRIPT}').then((app) => app.${what}(...${JSON.stringify(args)}))`);
  const mark = (text: string): Promise<number> => page.evaluate((each) => performance.mark(each).startTime, text);
  try {
    await page.goto(origin.url());
    await page.setViewport({ width: 320, height: 240 });
    await call('setUp', name, `${uri}?playing`, `${uri}?next`);
    let callMs = NaN;
    const trace = await recordTrace(page, mark, async () => {
      await new Promise((resolve) => setTimeout(resolve, LEAD_MS));
      callMs = (await call('goNext', STAY_MS)) as number;
    });
    await page.close();
    const frames = await readScreen(trace, reader);
    const at = frames.findIndex(({ number }) => number < 2 * FRAME_RATE);
    if (at < 2) throw new Error(`${name} did not play and then swipe: ${frames.map(({ number }) => number).join(' ')}`);
    return frames[at]!.timeMs - callMs;
  } finally {
    if (!page.isClosed()) await page.close();
  }
}

const origin = await startTestOrigin();
const browser = await launchBrowser();
try {
  const folder = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
  await serveBundle(origin, new URL('page.ts', import.meta.url), PAGE_SCRIPT);
  origin.mount('/peers/shaka-player', folder('../../node_modules/shaka-player/dist'));
  const reader = await TestPage.open(browser, origin);
  await reader.evaluate((share) => {
    const stage = document.querySelector<HTMLElement>('#stage')!;
    stage.style.cssText = `width:${stage.clientWidth * share}px;height:${stage.clientHeight * share}px`;
  }, INSET_SHARE);
  origin.setLink({ bitsPerSecond: 10_000_000, delayMs: 40 });
  console.log(await browser.version());
  for (const scenario of scenarios) {
    const uri = scenario.serve(origin);
    const runs = names.map((): number[] => []);
    for (let round = 0; round < Number(flags.runs); round++) {
      for (const [i, name] of names.entries()) runs[i]!.push(await measure(browser, origin, reader, name, uri));
    }
    console.log(`${scenario.name}, in milliseconds`);
    console.table(
      runs.map((own, i) => ({
        player: names[i],
        firstFrame: Math.round(median(own)),
        eachRun: own.map(Math.round).join(' '),
      })),
    );
    if (names[0] !== 'Exoweb') continue;
    const isOnTarget = median(runs[0]!) <= TARGET_MS;
    if (!isOnTarget) process.exitCode = 1;
    console.log(`Exoweb ${isOnTarget ? 'meets' : 'misses'} ${TARGET_MS} ms`);
  }
} finally {
  await browser.close();
  await origin.close();
}
