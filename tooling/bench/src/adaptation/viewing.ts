import type { ScreenFrame } from '../screen-trace';
import { FRAMES_PER_SECOND, type Rung } from './ladder';

/** What a viewer got. */
export interface Viewing {
  /** Until the picture first moved. This is no part of `stallMs`. */
  readonly startUpMs: number;
  /** How long the picture then stood still. */
  readonly stallMs: number;
  /** Of the frames that were shown, so a stall does not lower it. */
  readonly meanBps: number;
  readonly switchCount: number;
  /** The second at which each quality came on, and each stall began. */
  readonly story: string;
  /** The share of the frames that were passed over, by the player or the screencast. A busy machine raises it. */
  readonly missedShare: number;
}

const FRAME_MS: number = 1000 / FRAMES_PER_SECOND;
/** A frame that stays for less than this is late, and not a stall. */
const MIN_STALL_MS: number = 4 * FRAME_MS;

/** Judges the frames that were on screen before `endMs`. Throws if the picture never moved. */
export function judgeViewing(shown: readonly ScreenFrame[], ladder: readonly Rung[], endMs: number): Viewing {
  const frames = shown.filter(({ timeMs }) => timeMs < endMs).slice(1);
  const [first] = frames;
  if (!first) throw new Error('the picture never moved');
  const staysMs = frames.map(({ timeMs }, i) => (frames[i + 1]?.timeMs ?? endMs) - timeMs);
  const stallsMs = staysMs.map((stayMs) => (stayMs < MIN_STALL_MS ? 0 : stayMs - FRAME_MS));
  const rungs = frames.map(({ clipId }) => ladder.find((rung) => rung.clipId === clipId)!);
  const events = frames.flatMap(({ timeMs }, i) =>
    [rungs[i] !== rungs[i - 1] && rungs[i]!.name, stallsMs[i] && `stall(${Math.round(stallsMs[i])})`]
      .filter(Boolean)
      .map((event) => `${Math.round(timeMs / 1000)}:${event}`),
  );
  return {
    startUpMs: first.timeMs,
    stallMs: stallsMs.reduce((sum, stallMs) => sum + stallMs),
    meanBps: rungs.reduce((sum, { meanBps }) => sum + meanBps, 0) / frames.length,
    switchCount: rungs.filter((rung, i) => i > 0 && rung !== rungs[i - 1]).length,
    story: events.join(' '),
    missedShare: 1 - frames.length / (frames.at(-1)!.number - first.number + 1),
  };
}
