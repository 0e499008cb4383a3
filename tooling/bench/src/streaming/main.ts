// Start-up and seeking over a slow link, beside other players.
//   --runs N     how many runs of each player to take the medians of
//   --format X   runs only `hls` or only `dash`
//   --only X     runs one player and judges nothing
//   --player DIR takes Exoweb from another build than `dist/browser`
//   --trace      prints where one of Exoweb's starts spends its time
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { launchBrowser, serveBundle, startTestOrigin, TestPage } from '@exoweb/browser-tests';
import type { Origin } from '@exoweb/origin';
import { INSET_SHARE } from '../film';
import { median } from '../statistics';
import type { ContenderName } from './page';
import { measure, PAGE_SCRIPT, warmUp, type Rig, type Run } from './run';
import { SCENARIOS, type Scenario } from './scenarios';
import { describeStartUp, START_UP_CATEGORIES } from './start-up-trace';

/** Spread over a segment, half a second or more from any keyframe, and each behind what the last one loaded. */
const SEEK_SECONDS: readonly number[] = [52.5, 45.5, 38.5, 31.5];
/** V8 caches a script's compiled code only once it has seen the script again. */
const WARM_UP_COUNT: number = 2;
const SCRIPT_FOLDERS: Readonly<Record<string, string>> = {
  '/player': '../../../../packages/player/dist/browser',
  '/peers/dashjs': '../../node_modules/dashjs/dist/modern/umd',
  '/peers/hls.js': '../../node_modules/hls.js/dist',
  '/peers/shaka-player': '../../node_modules/shaka-player/dist',
};

const { values: flags } = parseArgs({
  options: {
    runs: { type: 'string', default: '5' },
    format: { type: 'string' },
    player: { type: 'string' },
    only: { type: 'string' },
    trace: { type: 'boolean' },
  },
});
const scenarios: readonly Scenario[] = SCENARIOS.filter(
  ({ name, peers }) =>
    name === (flags.format?.toUpperCase() ?? name) && ['Exoweb', ...peers].includes(flags.only ?? 'Exoweb'),
);
if (scenarios.length === 0) throw new Error('no scenario has that --format and that player');

async function serveScripts(origin: Origin): Promise<void> {
  const paths = [await serveBundle(origin, new URL('page.ts', import.meta.url), PAGE_SCRIPT)];
  for (const [prefix, relative] of Object.entries(SCRIPT_FOLDERS)) {
    const folder =
      prefix === '/player' && flags.player ? resolve(flags.player) : fileURLToPath(new URL(relative, import.meta.url));
    origin.mount(prefix, folder);
    paths.push(...readdirSync(folder).map((file) => `${prefix}/${file}`));
  }
  for (const path of paths) origin.fault(path, { headers: { 'cache-control': 'max-age=86400, immutable' } });
}

async function warmUpAll(rig: Rig, names: readonly ContenderName[]): Promise<void> {
  rig.origin.setLink({});
  for (const name of names) for (let i = 0; i < WARM_UP_COUNT; i++) await warmUp(rig, name);
  rig.origin.setLink({ bitsPerSecond: 10_000_000, delayMs: 40 });
}

async function compare(rig: Rig): Promise<void> {
  const { name: scenario, peers, targets } = rig.scenario;
  const names = (['Exoweb', ...peers] as const).filter((name) => name === (flags.only ?? name));
  const runs = names.map((): Omit<Run, 'trace'>[] => []);
  await warmUpAll(rig, names);
  for (let round = 0; round < Number(flags.runs); round++) {
    for (const [i, name] of names.entries()) {
      const { trace: _trace, ...figures } = await measure(rig, name, SEEK_SECONDS);
      runs[i]!.push(figures);
    }
  }
  const rows = runs.map((own, i) => {
    const seeksMs = SEEK_SECONDS.map((_, target) => median(own.map((run) => run.seeksMs[target]!)));
    return {
      player: names[i],
      firstFrame: Math.round(median(own.map((run) => run.firstFrameMs))),
      eachRun: own.map((run) => Math.round(run.firstFrameMs)).join(' '),
      moving: Math.round(median(own.map((run) => run.movingMs))),
      seek: Math.round(seeksMs.reduce((sum, ms) => sum + ms) / seeksMs.length),
      eachTarget: seeksMs.map(Math.round).join(' '),
    };
  });
  console.log(`${scenario}, in milliseconds`);
  console.table(rows);
  if (flags.only) return;
  for (const figure of ['firstFrame', 'seek'] as const) {
    const [ownMs, ...peersMs] = rows.map((row) => row[figure]);
    const ratio = ownMs! / Math.min(...peersMs);
    const isOnTarget = ratio <= targets[figure];
    if (!isOnTarget) process.exitCode = 1;
    console.log(
      `${figure}: ${ratio.toFixed(2)} of the best peer's, which ${isOnTarget ? 'meets' : 'misses'} ${targets[figure]}`,
    );
  }
}

async function printStartUp(rig: Rig): Promise<void> {
  await warmUpAll(rig, ['Exoweb']);
  console.log(describeStartUp(await measure(rig, 'Exoweb', [], START_UP_CATEGORIES)).join('\n'));
}

const origin = await startTestOrigin();
const browser = await launchBrowser();
try {
  await serveScripts(origin);
  const reader = await TestPage.open(browser, origin);
  await reader.evaluate((share) => {
    const stage = document.querySelector<HTMLElement>('#stage')!;
    stage.style.cssText = `width:${stage.clientWidth * share}px;height:${stage.clientHeight * share}px`;
  }, INSET_SHARE);
  console.log(await browser.version());
  for (const scenario of scenarios) {
    const rig = { browser, origin, reader, scenario, uri: scenario.serve(origin) };
    await (flags.trace ? printStartUp(rig) : compare(rig));
  }
} finally {
  await browser.close();
  await origin.close();
}
