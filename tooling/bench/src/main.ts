// Runs benchmarks. Tables go to the standard output, and progress to the standard error.
import { spawnSync } from 'node:child_process';
import { readdirSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { launchBrowser } from '@exoweb/browser-tests';
import { formatTable, judge } from './report';
import type { Browser } from './rig/bare-page';
import { Rig } from './rig/rig';
import type { Row, Suite, SuiteOptions } from './suite';

/** The suites that meet the peers, which run if none is named. */
const PEER_SUITES: readonly string[] = ['streaming', 'playlist', 'load', 'adaptation'];
const SUITES: readonly string[] = readdirSync(pathOf('.')).filter((name) => existsSync(pathOf(`${name}/suite.ts`)));
/** Programs with their own arguments and output. */
const STAND_ALONE: Readonly<Record<string, string>> = {
  'av-sync': 'av-sync.ts',
  demux: 'demux.ts',
  'ffmpeg-live': 'ffmpeg-live.ts',
  join: 'join.ts',
  'long-playlist': 'long-playlist.ts',
  'low-latency': 'low-latency.ts',
  'mp4-open': 'mp4-open/main.ts',
  'mpd-refresh': 'mpd-refresh.ts',
  'speed-change': 'speed-change.ts',
};

const USAGE: string = `npm run bench -- [suite...] [options]
  The suites are ${SUITES.join(', ')}. With none named, it runs ${PEER_SUITES.join(', ')}.
  --runs N      takes the medians of N runs of each player: 3, or 1 with --quick
  --quick       runs a shorter version
  --only NAMES  runs only these players, such as "Exoweb,hls.js tuned"
  --format X    runs only mp4, hls or dash
  --part NAMES  runs only cpu, ui or drops (load), or files, nine or flat (memory)
  --minutes N   plays for N minutes: 30, or 2 with --quick (memory)
  --player DIR  takes Exoweb from another build than packages/player/dist/browser
  --trace       prints where Exoweb's starts and seeks spend their time (streaming)

npm run bench -- <name> [arguments]
  Runs one of ${Object.keys(STAND_ALONE).join(', ')}.`;

function pathOf(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

function refuse(reason: string): never {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

interface Command {
  readonly suites: readonly string[];
  readonly playerFolder: string | undefined;
  readonly options: SuiteOptions;
}

function parseCommand(): Command {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      runs: { type: 'string' },
      quick: { type: 'boolean' },
      only: { type: 'string' },
      format: { type: 'string' },
      part: { type: 'string' },
      minutes: { type: 'string' },
      player: { type: 'string' },
      trace: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) {
    console.log(USAGE);
    process.exit(0);
  }
  const unknown = positionals.find((name) => !SUITES.includes(name));
  if (unknown !== undefined) throw new Error(`There is no suite called ${unknown}.`);
  const runs = Number(values.runs ?? (values.quick ? 1 : 3));
  if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs takes a whole number from 1.');
  if (values.player && !existsSync(`${values.player}/exoweb.js`)) throw new Error(`${values.player} has no exoweb.js.`);
  const allows = (list: string | undefined, name: string): boolean =>
    list?.toLowerCase().split(',').includes(name.toLowerCase()) ?? true;
  return {
    suites: positionals.length > 0 ? positionals : values.trace ? ['streaming'] : PEER_SUITES,
    playerFolder: values.player,
    options: {
      runs,
      isQuick: values.quick ?? false,
      isTracing: values.trace ?? false,
      minutes: values.minutes === undefined ? undefined : Number(values.minutes),
      pickParts: (parts) => parts.filter((part) => allows(values.part, part)),
      pickPlayers: (names) => names.filter((name) => allows(values.only, name)),
      pickFormats: (formats) => formats.filter(({ name }) => allows(values.format, name)),
    },
  };
}

/** Prints a suite's table, and gives its rows. A suite that fails keeps those that it had, and does not stop the next. */
async function runSuite(name: string, browser: Browser, { playerFolder, options }: Command): Promise<Row[]> {
  const startMs = performance.now();
  const rows: Row[] = [];
  const rig = await Rig.start(browser, playerFolder);
  try {
    const { suite } = (await import(`./${name}/suite.ts`)) as { suite: Suite };
    for await (const row of suite.measure(rig, options)) if (Object.keys(row.medians).length > 0) rows.push(row);
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  } finally {
    await rig.close();
  }
  if (rows.length > 0) console.log(`\n## ${name}\n\n${formatTable(rows)}\n`);
  console.error(`${name} took ${Math.round((performance.now() - startMs) / 1000)} s`);
  return rows;
}

async function runSuites(command: Command): Promise<void> {
  const rows: Row[] = [];
  const browser = await launchBrowser();
  try {
    console.log(await browser.version());
    for (const name of command.suites) rows.push(...(await runSuite(name, browser, command)));
  } finally {
    await browser.close();
  }
  if (rows.some((row) => judge(row).isMet === false)) process.exitCode = 1;
  if (rows.length === 0 && !command.options.isTracing && !process.exitCode)
    refuse('No row has that player and format.');
}

const [first = '', ...rest] = process.argv.slice(2);
if (Object.hasOwn(STAND_ALONE, first)) {
  const args = [...process.execArgv, pathOf(STAND_ALONE[first]!), ...rest];
  process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
} else {
  let command: Command;
  try {
    command = parseCommand();
  } catch (error) {
    refuse((error as Error).message);
  }
  await runSuites(command);
}
