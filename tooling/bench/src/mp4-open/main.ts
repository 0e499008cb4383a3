// Measures opening a two-hour MP4 and seeking into its second hour. The file is made with ffmpeg on the first run.

import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { fixturePath } from '@exoweb/fixtures';
import type { Cost, Measurement } from './measure';
import { cachedFile } from '../film';
import { median, tenths } from '../statistics';

const RUNS: number = 7;
const TARGET: Pick<Cost, 'wallMs' | 'peakMb'> = { wallMs: 400, peakMb: 50 };
// 30 frames a second with B-frames, and 48 kHz AAC. The samples are small, but the tables are those of a real film.
const FILE: string = cachedFile('two-hours.mp4', () => [
  ...['-stream_loop', '-1', '-i', fixturePath('h264-aac-long.mp4')],
  ...'-t 7200 -c copy -movflags +faststart -f mp4'.split(' '),
]);

// Each run has a process of its own, because a player opens a file once, with code that is not compiled yet.
function measureOnce(): Measurement {
  const script = fileURLToPath(new URL('measure.ts', import.meta.url));
  const args = [...process.execArgv, '--expose-gc', script, FILE];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as Measurement;
}

function medianOf(costs: readonly Cost[]): Cost {
  const of = (key: keyof Cost): number => tenths(median(costs.map((cost) => cost[key])));
  return { wallMs: of('wallMs'), cpuMs: of('cpuMs'), peakMb: of('peakMb'), keptMb: of('keptMb') };
}

const runs = Array.from({ length: RUNS }, measureOnce);
const open = medianOf(runs.map((run) => run.open));
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}; medians of ${RUNS} cold runs`);
console.log(`${(runs[0]!.bytesToOpen / 1e6).toFixed(1)} MB read to open`);
console.table({ open, 'first seek': medianOf(runs.map((run) => run.seek)) });
if (open.wallMs > TARGET.wallMs || open.peakMb > TARGET.peakMb) {
  console.error(`Opening misses the target of ${TARGET.wallMs} ms and ${TARGET.peakMb} MB`);
  process.exitCode = 1;
}
