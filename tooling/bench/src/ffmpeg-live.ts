// Follows live HLS as ffmpeg writes it, with a sliding window whose old segments are deleted. Fails on a stall or a frame
// out of order. Argument: the seconds for each container (20).
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser, startTestOrigin } from '@exoweb/browser-tests';
import { fixturePath } from '@exoweb/fixtures';
import { CLIP, watch, type Viewing } from './low-latency-watch';

const durationMs = Number(process.argv[2] ?? 20) * 1000;
if (!(durationMs >= 5000)) throw new RangeError('The argument is a number of seconds, at least 5');

const browser = await launchBrowser();
const origin = await startTestOrigin();

async function followFfmpeg(segmentType: string): Promise<Viewing> {
  const cwd = mkdtempSync(join(tmpdir(), 'exoweb-live-'));
  const output = [
    '-c:v libx264 -preset veryfast -g 30 -sc_threshold 0 -af aresample=async=1 -c:a aac',
    `-f hls -hls_time 1 -hls_list_size 6 -hls_segment_type ${segmentType}`,
    '-hls_flags delete_segments+temp_file index.m3u8',
  ].flatMap((line) => line.split(' '));
  const input = [...'-nostdin -loglevel error -re -stream_loop -1 -i'.split(' '), fixturePath(CLIP.name)];
  const ffmpeg = spawn('ffmpeg', [...input, ...output], { cwd, stdio: 'inherit' });
  const exited = once(ffmpeg, 'exit');
  try {
    while (!existsSync(join(cwd, segmentType === 'fmp4' ? 'index3.m4s' : 'index3.ts'))) {
      if (await Promise.race([exited, sleep(100)])) throw new Error('ffmpeg stopped before it had written a stream');
    }
    origin.mount(`/${segmentType}`, cwd);
    return await watch(browser, origin, `/${segmentType}/index.m3u8`, durationMs);
  } finally {
    ffmpeg.kill();
    await exited;
    rmSync(cwd, { recursive: true });
  }
}

try {
  const rows: object[] = [];
  for (const segmentType of ['mpegts', 'fmp4']) {
    const { frames, complaints, longestFreezeMs, ...faults } = await followFfmpeg(segmentType);
    const isGood = faults.stalls + faults.rebuffers + faults.outOfOrder + complaints.length === 0;
    if (!isGood) process.exitCode = 1;
    for (const complaint of complaints) console.error(complaint);
    rows.push({ segmentType, frames: frames.length, longestFreezeMs: Math.round(longestFreezeMs), ...faults, isGood });
  }
  console.log(await browser.version());
  console.table(rows);
} finally {
  await browser.close();
  await origin.close();
}
