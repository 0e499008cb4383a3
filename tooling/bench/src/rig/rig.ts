import { readdirSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serveBundle, startTestOrigin } from '@exoweb/browser-tests';
import type { LinkOptions, Origin } from '@exoweb/origin';
import type { ContenderName } from '../contenders/contenders';
import { BarePage, type Browser } from './bare-page';

/** The link that figures are for, unless they name another. */
export const STANDARD_LINK: LinkOptions = { bitsPerSecond: 10_000_000, delayMs: 40 };

const SOURCE_FOLDER: string = fileURLToPath(new URL('..', import.meta.url));
const PLAYER_FOLDER: string = resolve(SOURCE_FOLDER, '../../../packages/player/dist/browser');
const PEER_FOLDERS: Readonly<Record<string, string>> = {
  '/peers/dashjs': 'dashjs/dist/modern/umd',
  '/peers/hls.js': 'hls.js/dist',
  '/peers/shaka-player': 'shaka-player/dist',
};
/** V8 caches a script's compiled code only once it has seen the script again. */
const WARM_UP_COUNT: number = 2;

/** What a suite runs on: the browser that all share, and an origin of its own whose scripts may be cached. */
export class Rig {
  readonly browser: Browser;
  /** Its link has no limits at first. `clearFaults` would stop its scripts from being cached. */
  readonly origin: Origin;
  /** The build of Exoweb that is served under `/player`. */
  readonly playerFolder: string;
  readonly #warmed: Set<string> = new Set();

  private constructor(browser: Browser, origin: Origin, playerFolder: string) {
    this.browser = browser;
    this.origin = origin;
    this.playerFolder = playerFolder;
  }

  /** Starts the origin. The caller must close the rig. */
  static async start(browser: Browser, playerFolder: string = PLAYER_FOLDER): Promise<Rig> {
    const rig = new Rig(browser, await startTestOrigin(), resolve(playerFolder));
    rig.#mountScripts('/player', rig.playerFolder);
    for (const [prefix, folder] of Object.entries(PEER_FOLDERS)) {
      rig.#mountScripts(prefix, resolve(SOURCE_FOLDER, '../node_modules', folder));
    }
    return rig;
  }

  /** Gives `use` a new page with an empty `#stage`, driven by the module `entry`, and then closes it. */
  async withPage<App, Result>(entry: URL, use: (page: BarePage<App>) => Promise<Result>): Promise<Result> {
    const name = relative(SOURCE_FOLDER, fileURLToPath(entry)).replace(/\W/g, '-');
    const script = await serveBundle(this.origin, entry, `/bundles/${name}.js`);
    const page = await BarePage.open<App>(this.browser, this.origin.url(), script);
    try {
      const result = await use(page);
      if (page.puppeteer.workers().length > 0) throw new Error('Puppeteer has attached to a worker, which delays it');
      return result;
    } finally {
      await page.puppeteer.close();
    }
  }

  /** Plays `uri`, untimed, until each player's scripts are in the HTTP and code caches. It lifts the link's limits. */
  async warmUp(names: readonly ContenderName[], uri: string): Promise<void> {
    this.origin.setLink({});
    for (const name of names) {
      const key = `${name.replace(' tuned', '')} ${uri}`;
      if (name.startsWith('<video>') || this.#warmed.has(key)) continue;
      this.#warmed.add(key);
      for (let i = 0; i < WARM_UP_COUNT; i++) {
        await this.withPage(new URL('warm-up-page.ts', import.meta.url), (page: BarePage<WarmUpApp>) =>
          page.call('start', name, uri),
        );
      }
    }
  }

  /** Stops the origin. */
  close(): Promise<void> {
    return this.origin.close();
  }

  #mountScripts(prefix: string, folder: string): void {
    this.origin.mount(prefix, folder);
    for (const file of readdirSync(folder)) {
      this.origin.fault(`${prefix}/${file}`, { headers: { 'cache-control': 'max-age=86400, immutable' } });
    }
  }
}

type WarmUpApp = typeof import('./warm-up-page');
