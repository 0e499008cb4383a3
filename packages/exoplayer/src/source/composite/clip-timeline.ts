import { PlaybackError, SingleWindowTimeline, usToMs, type Timeline, type TimelinePeriod } from '@exoweb/common';
import type { PeriodClip } from './clipping-media-period';

/** A part of a window, from the window's start. `endUs` is `Infinity` for "to the end". */
export interface WindowClip {
  readonly startUs: number;
  readonly endUs: number;
}

/** A timeline cut down to a clip. */
export interface ClippedTimeline {
  readonly timeline: Timeline;
  /** By period uid. */
  readonly periodClips: ReadonlyMap<string, PeriodClip>;
}

/** Why `clip` cannot be taken from `timeline`, if that is already certain. */
export function findClipError(timeline: Timeline, { startUs }: WindowClip, uri: string): PlaybackError | undefined {
  const invalid = (reason: string): PlaybackError => new PlaybackError('clip-invalid', reason, { uri });
  if (timeline.windowCount !== 1) return invalid(`a clip needs one window, and ${uri} has ${timeline.windowCount}`);
  const { durationUs = Infinity, isPlaceholder, isDynamic, isSeekable } = timeline.getWindow(0);
  if (isPlaceholder || startUs <= 0) return undefined;
  const start = `the clip starts at ${usToMs(startUs)} ms`;
  if (!isDynamic && startUs >= durationUs) return invalid(`${start}, but ${uri} ends at ${usToMs(durationUs)} ms`);
  return isSeekable ? undefined : invalid(`${start}, but ${uri} is not seekable`);
}

/** Cuts a timeline of one window. Periods keep their uids and their own time; those outside the clip are left out. */
export function clipTimeline(timeline: Timeline, clip: WindowClip, isMoving: boolean): ClippedTimeline {
  const window = timeline.getWindow(0);
  const startUs = Math.max(0, clip.startUs);
  const endUs = Math.max(startUs, Math.min(clip.endUs, window.durationUs ?? Infinity));
  const isOpen = isMoving && window.isDynamic && !window.isPlaceholder;

  const all = Array.from({ length: timeline.periodCount }, (_, index) => timeline.getPeriod(index));
  const lastFrom = (timeUs: number): number =>
    Math.max(
      0,
      all.findLastIndex((each) => each.positionInWindowUs <= timeUs),
    );
  const kept = all.slice(lastFrom(startUs), lastFrom(Math.max(startUs, endUs - 1)) + 1);
  const cut = ({ positionInWindowUs, durationUs = Infinity }: TimelinePeriod): PeriodClip => ({
    startUs: Math.max(0, startUs - positionInWindowUs),
    endUs: clip.endUs - positionInWindowUs < durationUs ? clip.endUs - positionInWindowUs : Infinity,
    isOpen,
  });
  const periods = kept.map((period) => {
    const cutUs = cut(period).endUs;
    const fromUs = startUs > 0 ? cut(period).startUs : 0;
    const groups = period.adPlaybackState?.groups.filter(({ timeUs }) =>
      timeUs === 'end' ? cutUs === Infinity : timeUs >= fromUs && timeUs < cutUs,
    );
    const durationUs = isOpen || cutUs === Infinity ? period.durationUs : cutUs;
    return { ...period, durationUs, adPlaybackState: groups && { groups } };
  });

  const durationUs = endUs === Infinity ? undefined : endUs - startUs;
  const hasFixedEnd = !isOpen && !window.isPlaceholder && clip.endUs <= (window.durationUs ?? Number.MAX_VALUE);
  const isDynamic = window.isDynamic && !hasFixedEnd;
  const defaultPositionUs = Math.max(0, window.defaultPositionUs - startUs);
  return {
    timeline: new SingleWindowTimeline({
      ...window,
      periods,
      durationUs,
      isDynamic,
      positionInFirstPeriodUs: startUs - kept[0]!.positionInWindowUs,
      // A clip that ends before the live edge would otherwise be over as soon as it began.
      defaultPositionUs:
        defaultPositionUs < (durationUs ?? Infinity) || isDynamic
          ? Math.min(defaultPositionUs, durationUs ?? Infinity)
          : 0,
      startUnixTimeMs: window.startUnixTimeMs === undefined ? undefined : window.startUnixTimeMs + usToMs(startUs),
    }),
    periodClips: new Map(kept.map((period) => [period.uid, cut(period)])),
  };
}

/** How far the start of a live window has moved on between two timelines, if they have anything in common. */
export function findWindowShiftUs(before: Timeline, after: Timeline): number | undefined {
  const { uid, positionInWindowUs } = after.getPeriod(0);
  const same = before.getPeriodByUid(uid);
  if (same) return same.positionInWindowUs - positionInWindowUs;
  const [fromMs, toMs] = [before, after].map((timeline) => timeline.getWindow(0).startUnixTimeMs);
  return fromMs === undefined || toMs === undefined ? undefined : Math.round((toMs - fromMs) * 1000);
}
