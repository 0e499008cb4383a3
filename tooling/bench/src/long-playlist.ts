// What a playlist of 10,000 items costs to set and to edit while it plays, and how many of its items are loaded. It runs
// in Node on an ExoPlayer alone, and in Chromium through createPlayer() with a worker, both from source. With the
// argument `node` or `chromium`, only that half runs.
import { launchBrowser, serveBundle, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import { testPlayer } from '@exoweb/test-utils';
import { ITEM_COUNT, makeItems, operations, type Operation } from './long-playlist/operations';
import type * as TimedPage from './long-playlist/timed-page';
import { median, tenths } from './statistics';

type Times = Partial<TimedPage.Costs>;
type App = { readonly app: typeof TimedPage };

/** A buffer of 50 s reaches into the sixth item of 10 s, and the fifth of 12 s. */
const MAX_ITEMS_LOADED: number = 6;
const WORKLET: URL = new URL('../../../packages/output/src/audio/audio-worklet.ts', import.meta.url);
const FIRST_SET: Pick<Operation, 'name' | 'targetMs'> = { name: 'first set', targetMs: 100 };

const timeRows: object[] = [];
const loadRows: object[] = [];

/** The page's two shares count together against the target. The engine's is on another thread, and counts by itself. */
function addTimes(where: string, shuffle: boolean, { name, targetMs }: typeof FIRST_SET, runs: readonly Times[]): void {
  const names = Object.keys(runs[0]!) as (keyof Times)[];
  const medians: Times = Object.fromEntries(names.map((key) => [key, tenths(median(runs.map((run) => run[key]!)))]));
  const longestMs = ({ callMs = 0, acknowledgementMs = 0, engineMs = 0 }: Times): number =>
    Math.max(callMs + acknowledgementMs, engineMs);
  const isOnTarget = longestMs(medians) < targetMs;
  if (!isOnTarget) process.exitCode = 1;
  const worstMs = tenths(Math.max(...runs.map(longestMs)));
  timeRows.push({ where, shuffle, operation: name, ...medians, worstMs, targetMs, isOnTarget });
}

function addLoads(where: string, shuffle: boolean, itemsLoaded: number): void {
  const isOnTarget = itemsLoaded > 0 && itemsLoaded <= MAX_ITEMS_LOADED;
  if (!isOnTarget) process.exitCode = 1;
  loadRows.push({ where, shuffle, itemsLoaded, of: ITEM_COUNT, isOnTarget });
}

async function measureInNode(shuffle: boolean): Promise<void> {
  const { player, sources, clock, playUntil } = testPlayer();
  const time = (call: () => void): Times => {
    const startMs = performance.now();
    call();
    return { engineMs: performance.now() - startMs };
  };
  player.setShuffleModeEnabled(shuffle);
  const items = makeItems(ITEM_COUNT);
  addTimes('node', shuffle, FIRST_SET, [time(() => player.setMediaItems(items))]);
  await playUntil(() => player.isPlaying && !player.isLoading);
  addLoads('node', shuffle, sources.length);
  for (const operation of operations) {
    const runs: Times[] = [];
    while (runs.length < operation.runs) {
      runs.push(time(operation.prepare(player)));
      await clock.advance(100);
      if (!player.isPlaying) throw player.error ?? new Error(`playback stopped after ${operation.name}`);
    }
    addTimes('node', shuffle, operation, runs);
  }
  player.release();
}

async function measureInChromium(): Promise<void> {
  const browser = await launchBrowser();
  const origin = await startTestOrigin();
  try {
    console.log(await browser.version());
    const workerUrl = await serveBundle(origin, new URL('long-playlist/timed-worker.ts', import.meta.url));
    const workletUrl = await serveBundle(origin, WORKLET);
    const entry = new URL('long-playlist/timed-page.ts', import.meta.url);
    for (const shuffle of [false, true]) {
      const page = await TestPage.open(browser, origin, { entry });
      const from = origin.requests.length;
      const first = await page.evaluate(
        (...args) => (window as unknown as App).app.start(...args),
        workerUrl,
        workletUrl,
        shuffle,
      );
      addTimes('chromium', shuffle, FIRST_SET, [first]);
      const urls = origin.requests.slice(from).map(({ url }) => url);
      addLoads('chromium', shuffle, new Set(urls.filter((url) => url.startsWith('/media/'))).size);
      for (const operation of operations) {
        const runs = await page.evaluate((name) => (window as unknown as App).app.run(name), operation.name);
        addTimes('chromium', shuffle, operation, runs);
      }
      await page.close();
    }
  } finally {
    await browser.close();
    await origin.close();
  }
}

const only = process.argv[2];
if (only !== undefined && only !== 'node' && only !== 'chromium')
  throw new Error(`expected node or chromium, not ${only}`);
if (only !== 'chromium') for (const shuffle of [false, true]) await measureInNode(shuffle);
if (only !== 'node') await measureInChromium();
console.table(timeRows);
console.table(loadRows);
if (process.exitCode) console.error('A median, or the number of items loaded, is beyond its target.');
