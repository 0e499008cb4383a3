// Follows live streams as ffmpeg writes them, with a sliding window whose old segments are deleted. Fails on a stall or a
// frame out of order. Arguments: the seconds for each (20), then any of the names in KINDS (all of them).
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser, startTestOrigin } from '@exoweb/browser-tests';
import { fixturePath } from '@exoweb/fixtures';
import { CLIP, watch, type Viewing } from './low-latency-watch';

interface Kind {
  /** ffmpeg's output options. */
  readonly options: string;
  readonly manifest: string;
  /** Playback starts once this file is there. */
  readonly fourthSegment: string;
}

function hls(segmentType: string, extension: string): Kind {
  const options = `-f hls -hls_time 1 -hls_list_size 6 -hls_segment_type ${segmentType} -hls_flags delete_segments+temp_file`;
  return { options, manifest: 'index.m3u8', fourthSegment: `index3.${extension}` };
}

function dash(extra: string): Kind {
  const options = `-f dash -seg_duration 1 -window_size 6 ${extra}`;
  return { options, manifest: 'index.mpd', fourthSegment: 'chunk-stream0-00004.m4s' };
}

const KINDS: Readonly<Record<string, Kind>> = {
  'hls-ts': hls('mpegts', 'ts'),
  'hls-fmp4': hls('fmp4', 'm4s'),
  'dash-timeline': dash('-use_timeline 1'),
  'dash-number': dash('-use_timeline 0'),
  'dash-low-latency': dash(
    '-use_timeline 0 -ldash 1 -streaming 1 -frag_type duration -frag_duration 0.2 -target_latency 1 -write_prft 1 -tune zerolatency',
  ),
};

const [seconds = '20', ...chosen] = process.argv.slice(2);
const durationMs = Number(seconds) * 1000;
if (!(durationMs >= 5000)) throw new RangeError('The first argument is a number of seconds, at least 5');
if (chosen.some((name) => !(name in KINDS))) throw new RangeError(`The kinds are ${Object.keys(KINDS).join(', ')}`);

const browser = await launchBrowser();
const origin = await startTestOrigin();
origin.route('/time', () => new Date().toISOString());

async function followFfmpeg(name: string, { options, manifest, fourthSegment }: Kind): Promise<Viewing> {
  const cwd = mkdtempSync(join(tmpdir(), 'exoweb-live-'));
  const output = [
    '-c:v libx264 -preset veryfast -g 30 -sc_threshold 0 -af aresample=async=1 -c:a aac',
    options,
    ...(manifest.endsWith('.mpd') ? [`-utc_timing_url ${origin.url('/time')}`] : []),
    manifest,
  ].flatMap((line) => line.split(' '));
  const input = [...'-nostdin -loglevel error -re -stream_loop -1 -i'.split(' '), fixturePath(CLIP.name)];
  const ffmpeg = spawn('ffmpeg', [...input, ...output], { cwd, stdio: 'inherit' });
  const exited = once(ffmpeg, 'exit');
  try {
    while (!existsSync(join(cwd, fourthSegment))) {
      if (await Promise.race([exited, sleep(100)])) throw new Error('ffmpeg stopped before it had written a stream');
    }
    origin.mountGrowing(`/${name}`, cwd);
    return await watch(browser, origin, `/${name}/${manifest}`, durationMs);
  } finally {
    ffmpeg.kill();
    await exited;
    rmSync(cwd, { recursive: true });
  }
}

try {
  const rows: object[] = [];
  for (const [name, kind] of Object.entries(KINDS)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    const { frames, complaints, longestFreezeMs, ...faults } = await followFfmpeg(name, kind);
    const isGood = faults.stalls + faults.rebuffers + faults.outOfOrder + complaints.length === 0;
    if (!isGood) process.exitCode = 1;
    for (const complaint of complaints) console.error(complaint);
    const notFound = origin.requests.filter(
      ({ path, status }) => path.startsWith(`/${name}/`) && status === 404,
    ).length;
    rows.push({
      name,
      frames: frames.length,
      longestFreezeMs: Math.round(longestFreezeMs),
      ...faults,
      notFound,
      isGood,
    });
  }
  console.log(await browser.version());
  console.table(rows);
} finally {
  await browser.close();
  await origin.close();
}
