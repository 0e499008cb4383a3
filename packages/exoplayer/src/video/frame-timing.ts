// All of these are real time, whatever the playback speed.
/** Timers and the audio clock are this coarse, so waiting out less would only cost another wake. */
const EARLY_MS = 2;
/** A frame this late may be dropped. */
export const LATE_MS = 30;
/** A frame this late makes playback skip to a keyframe. */
export const VERY_LATE_MS = 500;
/** After this long with no new picture, one is shown however late it is. */
const FORCE_AFTER_MS = 100;
/** A picture that is replaced sooner than this may never reach a 60 Hz screen. */
const REFRESH_MS = 16;
/** A whole refresh even after EARLY_MS. A sink's latency can make the second frame due as soon as playback starts. */
const FIRST_FRAME_MS = 19;

/** Where a frame stands while playing. Times are real time. */
export interface FrameSituation {
  /** How long ago it was due. Negative if it is not due yet. */
  readonly lateMs: number;
  /** The same for the frame after it, if one is known. */
  readonly nextLateMs: number | undefined;
  /** Whether the frame after it has been decoded. */
  readonly isNextDecoded: boolean;
  /** How long the current picture has been up. */
  readonly sinceShownMs: number;
  /** How long the current picture should be up in all. */
  readonly intervalMs: number;
  /** Whether the current picture is the first since a start or a seek. */
  readonly isAfterFirst: boolean;
}

/** Decides what to do with a frame: show it, drop it, or ask again after so many milliseconds. */
export function timeFrame(situation: FrameSituation): 'show' | 'drop' | number {
  const { lateMs, nextLateMs, isNextDecoded, sinceShownMs, intervalMs, isAfterFirst } = situation;
  if (lateMs < -EARLY_MS) return -lateMs;
  // A late frame is still the best there is, unless giving it one refresh would make the next one late too.
  if (lateMs > LATE_MS && nextLateMs !== undefined && nextLateMs + REFRESH_MS > LATE_MS) {
    return isNextDecoded || sinceShownMs < FORCE_AFTER_MS ? 'drop' : 'show';
  }
  // Catching up at no more than twice the frame rate lets each picture be seen.
  const leastMs = isAfterFirst ? Math.min(FIRST_FRAME_MS, intervalMs) : Math.min(REFRESH_MS, intervalMs / 2);
  const holdMs = leastMs - sinceShownMs;
  return holdMs > EARLY_MS ? holdMs : 'show';
}
