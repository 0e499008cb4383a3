import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fixturePath, FRAME_RATE } from '@exoweb/fixtures';
import { cachedFile } from '../film';
import { loopArgs } from '../rig/long-film';
import type { Row } from '../suite';
import { FIGURES, LABELS, readMemory, screenshot, STAGE, withOwnBrowser } from './gauge';
import type { Memory, MemoryPage } from './gauge';
import { indexBytesOf, writePaddedMp4 } from './padded-mp4';

/** 8 Mbit/s, so the larger file lasts 83 minutes. */
const MEGABYTES_PER_SECOND: number = 1;
const CLIP_FRAMES: number = 12 * FRAME_RATE;
/** Shares of the duration. In the larger file, some are past 4 GiB. */
const STOPS: readonly number[] = [0.5, 0.88, 0.1, 0.7, 0.3, 0.87];
const PLAY_MS: number = 1000;
/** The index is kept as it came, and beside it are tables to find a place in it. */
const INDEX_COPIES: number = 2;
/** By how many megabytes two runs of one file may differ. */
const NOISE: Memory = { pageHeap: 0.5, workerHeap: 0.5, buffers: 2, resident: 20 };

interface Outcome {
  readonly most: Memory;
  readonly indexMegabytes: number;
}

/** Plays and seeks across a 500 MB File and a 5 GB one, and compares the most that each needed. */
export async function measureLargeFiles(playerFolder: string): Promise<Row[]> {
  const small = await visit(playerFolder, 500);
  const large = await visit(playerFolder, 5000);
  const indexMegabytes = large.indexMegabytes - small.indexMegabytes;
  const row = (figure: string, value: number): Row => ({ figure, unit: 'MB', medians: { Exoweb: value } });
  return [
    row('5 GB file: index, over that of 500 MB', indexMegabytes),
    ...FIGURES.flatMap((figure) => {
      const allowance = figure === 'buffers' || figure === 'resident' ? INDEX_COPIES * indexMegabytes : 0;
      return [
        row(`500 MB file: ${LABELS[figure]}`, small.most[figure]),
        {
          ...row(`5 GB file: ${LABELS[figure]}`, large.most[figure]),
          target: { absolute: small.most[figure] + allowance + NOISE[figure] },
        },
      ];
    }),
  ];
}

async function visit(playerFolder: string, megabytes: number): Promise<Outcome> {
  const seconds = megabytes / MEGABYTES_PER_SECOND;
  const source = readFileSync(
    cachedFile(`clip-${seconds}-seconds.mp4`, () => [
      ...loopArgs(fixturePath('h264-aac-long.mp4'), seconds),
      '-f',
      'mp4',
    ]),
  );
  const folder = mkdtempSync(join(tmpdir(), 'exoweb-bench-'));
  try {
    const path = join(folder, 'large.mp4');
    writePaddedMp4(source, megabytes * 1e6, path);
    const readings = await withOwnBrowser(playerFolder, (page) => seekAcross(page, path, seconds));
    const most = FIGURES.map((figure) => [figure, Math.max(...readings.map((reading) => reading[figure]))]);
    return { most: Object.fromEntries(most) as Memory, indexMegabytes: indexBytesOf(source) / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function seekAcross(page: MemoryPage, path: string, durationSeconds: number): Promise<Memory[]> {
  await page.call('addFileInput');
  await (await page.puppeteer.$('input'))!.uploadFile(path);
  await page.call('playChosenFile');
  const readings: Memory[] = [];
  for (const share of STOPS) {
    const seconds = Math.round(share * durationSeconds);
    await page.call('restAt', seconds);
    await page.call('resume');
    await sleep(PLAY_MS);
    const shown = await page.call('readInsets', [await screenshot(page)], [[0, 0, STAGE.width, STAGE.height]]);
    const number = shown[0]![0] ?? NaN;
    const playedCount = (number - ((seconds * FRAME_RATE) % CLIP_FRAMES) + CLIP_FRAMES) % CLIP_FRAMES;
    if (!(playedCount >= FRAME_RATE / 2 && playedCount <= 2 * FRAME_RATE)) {
      throw new Error(`a second after a seek to ${seconds} s of ${durationSeconds}, it shows frame ${number}`);
    }
    readings.push(await readMemory(page));
  }
  return readings;
}
