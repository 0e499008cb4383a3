// How far the picture on screen is behind a low-latency origin, counted from when each frame was captured: that includes
// the wait for the rest of its part. Arguments: seconds (300), then `dash`, or any of `ts` and `ranges`.
import { readFileSync } from 'node:fs';
import { launchBrowser, startTestOrigin } from '@exoweb/browser-tests';
import { fixturePath } from '@exoweb/fixtures';
import { cachedFile } from './film';
import { CLIP, watch } from './low-latency-watch';
import { median } from './statistics';

const TARGET_MS: number = 1500;
/** How long the picture may move before the target holds. */
const GRACE_MS: number = 2000;

const [seconds = '300', ...flags] = process.argv.slice(2);
if (!(Number(seconds) >= 5)) throw new RangeError('The first argument is a number of seconds, at least 5');

/** The clip at 720p and 2.5 Mbit/s, with grain to spend the bits on, and a keyframe every 2 s. */
const video = readFileSync(
  cachedFile('live-720p.m4s', () => [
    '-i',
    fixturePath(CLIP.name),
    ...[
      '-an -vf scale=1280:720,noise=c0s=12:c0f=t -c:v libx264 -preset veryfast -tune zerolatency',
      '-b:v 2500k -maxrate 2500k -bufsize 1000k -x264-params keyint=60:scenecut=0:nal-hrd=cbr',
      '-f mp4 -movflags empty_moov+default_base_moof -frag_duration 60000000',
    ].flatMap((line) => line.split(' ')),
  ]),
);

const browser = await launchBrowser();
const origin = await startTestOrigin();
try {
  const { broadcast } = origin.live('/live', {
    container: flags.includes('ts') ? 'ts' : 'fmp4',
    hasByteRangeParts: flags.includes('ranges'),
    variants: [{ name: 'main', video }],
    segmentMs: 4000,
    partMs: 200,
  });
  const broadcastStartMs = performance.now() - broadcast.nowMs;
  origin.setLink({ bitsPerSecond: 10_000_000, delayMs: 40 });

  const uri = flags.includes('dash') ? '/live/index.mpd' : '/live/index.m3u8';
  const { frames, complaints, ...seen } = await watch(browser, origin, uri, Number(seconds) * 1000);
  const behindMs = frames.map(
    ({ number, timeMs }) => (timeMs - broadcastStartMs - number * CLIP.frameMs) % (CLIP.frameCount * CLIP.frameMs),
  );
  const heldMs = behindMs.filter((_, index) => frames[index]!.timeMs > frames[0]!.timeMs + GRACE_MS);
  const medianMs = median(heldMs);
  const maxMs = heldMs.reduce((a, b) => Math.max(a, b));
  const isOnTarget = maxMs < TARGET_MS && seen.stalls + seen.rebuffers + seen.outOfOrder + complaints.length === 0;
  if (!isOnTarget) process.exitCode = 1;

  const figures = { frames: frames.length, firstMs: behindMs[0]!, medianMs, maxMs, lastMs: behindMs.at(-1)!, ...seen };
  console.log(await browser.version());
  console.table([
    { ...Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Math.round(value)])), isOnTarget },
  ]);
  for (const complaint of complaints) console.error(complaint);
} finally {
  await browser.close();
  await origin.close();
}
