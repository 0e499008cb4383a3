import { MAX_SKIP_BYTES } from '../io/input-window';
import type { OpenLane } from './sample-reader';

/** The picture and this much more come before the first detour, and twice as much between two. */
const HEAD_START_US: number = 1_000_000;
/** How far audio and video may pass a sample that reading on will soon reach, or will reach at all. */
const NEAR_PATIENCE_US: number = 10_000_000;
const FAR_PATIENCE_US: number = 2_000_000;
/** A sample that reading has passed is fetched this long before it is needed. */
const LOOKAHEAD_US: number = 5_000_000;
/** A detour's allowance doubles from the first to the most. A request counts as some of it. */
const FIRST_BYTES: number = 64 * 1024;
const MAX_BYTES: number = 256 * 1024;
const REQUEST_BYTES: number = 24 * 1024;
/** Sparse samples are worth reading through this much for. */
export const MAX_GAP_BYTES: number = 16 * 1024;

const PASSED: number = 2 ** 52;

/** How many bytes lie from `position` to a lane's next sample. One that has been passed is further than any ahead. */
export function distanceTo({ next }: OpenLane, position: number): number {
  return next.position >= position ? next.position - position : PASSED + next.position;
}

/** The lane whose next sample comes first after `position`. */
export function nearestOf(lanes: readonly OpenLane[], position: number): OpenLane | undefined {
  let nearest = lanes[0];
  for (const open of lanes) if (distanceTo(open, position) < distanceTo(nearest!, position)) nearest = open;
  return nearest;
}

/** Decides when a sparse lane is read ahead of the next audio or video sample. See "Sparse tracks" in the README. */
export class Detours {
  #nextUs: number;
  #allowedBytes: number = FIRST_BYTES;
  /** Above zero during a detour. */
  #spentBytes: number = 0;

  /** `startUs` is where playback starts. */
  constructor(startUs: number) {
    this.#nextUs = startUs + HEAD_START_US;
  }

  /** Gives the lane to read before `main`, if any. Audio and video have been read up to `reachedUs`. */
  choose(sparse: readonly OpenLane[], main: OpenLane, position: number, reachedUs: number): OpenLane | undefined {
    const nearest = nearestOf(sparse, position)!;
    const distance = distanceTo(nearest, position);
    const mainDistance = distanceTo(main, position);
    const needsJump = mainDistance > MAX_SKIP_BYTES;
    if (!needsJump && distance < mainDistance) return nearest;
    if (reachedUs >= this.#nextUs) {
      const isAdjacent = this.#spentBytes > 0 && needsJump && distance <= MAX_GAP_BYTES;
      const lane = isAdjacent ? nearest : findLate(sparse, position, reachedUs);
      if (lane && this.#spentBytes < this.#allowedBytes) {
        const gap = distanceTo(lane, position);
        this.#spentBytes += lane.next.size + (gap > MAX_SKIP_BYTES ? REQUEST_BYTES : gap);
        return lane;
      }
      if (this.#spentBytes > 0) {
        this.#spentBytes = 0;
        this.#nextUs = reachedUs + 2 * HEAD_START_US;
        this.#allowedBytes = Math.min(2 * this.#allowedBytes, MAX_BYTES);
      }
    }
    // A jump may as well land a little early.
    const landing = needsJump ? nearestOf(sparse, main.next.position - MAX_GAP_BYTES)! : main;
    const earlyBy = main.next.position - landing.next.position;
    return earlyBy > 0 && earlyBy <= MAX_GAP_BYTES ? landing : undefined;
  }
}

function findLate(sparse: readonly OpenLane[], position: number, reachedUs: number): OpenLane | undefined {
  const late = sparse.filter((open) => {
    const distance = distanceTo(open, position);
    const patienceUs = distance <= MAX_SKIP_BYTES ? NEAR_PATIENCE_US : FAR_PATIENCE_US;
    return reachedUs - open.nextUs > (distance >= PASSED ? -LOOKAHEAD_US : patienceUs);
  });
  const urgent = late.filter(({ lane }) => lane.priority === 'sparse');
  return nearestOf(urgent.length > 0 ? urgent : late, position);
}
