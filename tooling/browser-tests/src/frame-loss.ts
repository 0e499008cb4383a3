import type { ShownFrame } from './probes/frame-recorder';
import type { Stall } from './probes/thread-probe';

/**
 * The frames that are missing between the first and the last shown, and that no stall accounts for. A run of missing
 * frames is accounted for if, around then, the page or a worker was stalled for as long as the run lasts.
 * Throws if the frames are not in rising order.
 */
export function findUnexplainedLosses(
  frames: readonly ShownFrame[],
  stalls: readonly Stall[],
  frameRate: number,
): number[] {
  const intervalMs = 1000 / frameRate;
  return frames.flatMap((after, index) => {
    const before = frames[index - 1];
    if (!before) return [];
    const first = (before.number ?? NaN) + 1;
    const count = (after.number ?? NaN) - first;
    if (!(count >= 0)) throw new Error(`Frame ${after.number} came after frame ${before.number}`);
    // The frame before may itself have been shown, or recorded, late for the same stall.
    const fromMs = Math.min(before.timeMs, after.timeMs - (count + 1) * intervalMs) - intervalMs;
    const stalledMs = timeStalled(stalls, fromMs, after.timeMs);
    return stalledMs >= count * intervalMs ? [] : Array.from({ length: count }, (_, offset) => first + offset);
  });
}

/** Stalls of different threads overlap, and time that they share counts once. */
function timeStalled(stalls: readonly Stall[], fromMs: number, toMs: number): number {
  let totalMs = 0;
  let reachedMs = fromMs;
  for (const { startMs, endMs } of stalls.toSorted((a, b) => a.startMs - b.startMs)) {
    totalMs += Math.max(0, Math.min(endMs, toMs) - Math.max(startMs, reachedMs));
    reachedMs = Math.max(reachedMs, endMs);
  }
  return totalMs;
}
