import { launchBrowser } from '@exoweb/browser-tests';
import { INSET_SHARE } from '../film';
import type { BarePage } from '../rig/bare-page';
import { readProcesses } from '../rig/browser-processes';
import type { Area } from '../rig/read-insets';
import { Rig } from '../rig/rig';

/** A page of this suite. */
export type MemoryPage = BarePage<typeof import('./page')>;

/** What is in use after a collection, in megabytes. */
export interface Memory {
  /** JavaScript's objects and the browser's own collected ones. */
  readonly pageHeap: number;
  readonly workerHeap: number;
  /** The worker's ArrayBuffers, which hold the buffered media and the index. */
  readonly buffers: number;
  /** Of all the browser's processes. */
  readonly resident: number;
}

/** Each figure's name in a table. */
export const LABELS: Readonly<Record<keyof Memory, string>> = {
  pageHeap: "page's heap",
  workerHeap: "worker's heap",
  buffers: "worker's buffers",
  resident: 'resident size',
};
/** The figures, in a table's order. */
export const FIGURES: readonly (keyof Memory)[] = ['pageHeap', 'workerHeap', 'buffers', 'resident'];
/** The size of the test page's stage. */
export const STAGE: { readonly width: number; readonly height: number } = { width: 320, height: 180 };

/** Gives `use` a page in a browser of its own, whose size nothing else has added to. */
export async function withOwnBrowser<Result>(
  playerFolder: string,
  use: (page: MemoryPage, rig: Rig) => Promise<Result>,
): Promise<Result> {
  const browser = await launchBrowser();
  const rig = await Rig.start(browser, playerFolder);
  try {
    return await rig.withPage(new URL('page.ts', import.meta.url), (page: MemoryPage) => use(page, rig));
  } finally {
    await browser.close();
    await rig.close();
  }
}

/** Collects the garbage of a page and its one worker, and reads what is left. */
export async function readMemory({ puppeteer }: MemoryPage): Promise<Memory> {
  const page = await puppeteer.createCDPSession();
  const workerIds: string[] = [];
  page.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
    if (targetInfo.type === 'worker') workerIds.push(sessionId);
  });
  // A worker answers only a session that came through its page.
  await page.send('Target.setAutoAttach', { autoAttach: true, flatten: true, waitForDebuggerOnStart: false });
  if (workerIds.length !== 1) throw new Error(`the page has ${workerIds.length} workers`);
  const worker = page.connection()!.session(workerIds[0]!)!;
  const read = async (session: typeof page): Promise<{ heap: number; buffers: number }> => {
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize, embedderHeapUsedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    return { heap: (usedSize + embedderHeapUsedSize) / 1e6, buffers: backingStorageSize / 1e6 };
  };
  const { heap: workerHeap, buffers } = await read(worker);
  const { heap: pageHeap } = await read(page);
  await page.detach();
  const resident = readProcesses(puppeteer.browser()).reduce((sum, use) => sum + use.residentBytes, 0) / 1e6;
  return { pageHeap, workerHeap, buffers, resident };
}

/** Where the numbered film has its number, in a stage of a grid. */
export function insetAt(column: number, row: number): Area {
  const { width, height } = STAGE;
  return [column * width, row * height, width * INSET_SHARE, Math.round(height * INSET_SHARE)];
}

/** The window, in base64. */
export function screenshot({ puppeteer }: MemoryPage): Promise<string> {
  return puppeteer.screenshot({ encoding: 'base64', optimizeForSpeed: true, captureBeyondViewport: false });
}
