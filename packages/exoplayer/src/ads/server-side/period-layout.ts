import type { AdId, StitchedAd, Timeline } from '@exoweb/common';
import { TOLERANCE_US, type ScheduledBreak, type StreamSchedule } from './stream-schedule';

/** As much of an ad as lies in one period. Times are those of the period's samples. */
export interface AdPiece {
  readonly ad: StitchedAd;
  /** Names the whole ad by its place in the app's break. */
  readonly adId: AdId;
  readonly startUs: number;
  readonly endUs: number;
  /** How much of the ad lies in earlier periods. */
  readonly leadUs: number;
  /** Whether the ad ends here. */
  readonly isLast: boolean;
  readonly endsPeriod: boolean;
}

/** As much of a break as lies in one period. */
export interface BreakPiece {
  readonly id: string;
  readonly mayBeSoughtOver: boolean;
  readonly ads: readonly AdPiece[];
  readonly startUs: number;
  readonly endUs: number;
}

/** Where the ads are among a period's samples, and how sample time relates to content time. */
export class PeriodLayout {
  readonly breaks: readonly BreakPiece[];
  /** Live content goes on unseen during a break, so its time is sample time. Breaks can then come and go freely. */
  readonly isLive: boolean;

  constructor(breaks: readonly BreakPiece[], isLive: boolean) {
    this.breaks = breaks;
    this.isLive = isLive;
  }

  findAd({ groupId, indexInGroup }: AdId): AdPiece | undefined {
    return this.breaks.find(({ id }) => id === groupId)?.ads[indexInGroup];
  }

  /** A time in a break gives that of the break, unless the stream is live. */
  toContentUs(sampleUs: number): number {
    if (this.isLive) return sampleUs;
    return this.breaks.reduce(
      (us, { startUs, endUs }) => us - Math.max(0, Math.min(sampleUs, endUs) - startUs),
      sampleUs,
    );
  }

  /** The time of a break gives that of the content after it. */
  toSampleUs(contentUs: number): number {
    if (this.isLive) return contentUs;
    return this.breaks.reduce((us, { startUs, endUs }) => (startUs <= us ? us + endUs - startUs : us), contentUs);
  }

  /** How much content time is behind sample time for the breaks that have ended by then. */
  getLagUs(sampleUs: number): number {
    const lastEndUs = this.breaks.findLast(({ endUs }) => endUs <= sampleUs)?.endUs ?? 0;
    return lastEndUs - this.toContentUs(lastEndUs);
  }
}

/** Shares breaks out among the periods of a timeline, by uid. */
export function layOutBreaks(
  timeline: Timeline,
  breaks: readonly ScheduledBreak[],
  { windowStartUs, isLive }: StreamSchedule,
): Map<string, PeriodLayout> {
  const spans = Array.from({ length: timeline.periodCount }, (_, index) => {
    const { uid, positionInWindowUs, durationUs = Infinity } = timeline.getPeriod(index);
    const fromUs = windowStartUs + positionInWindowUs;
    return { uid, fromUs, toUs: fromUs + durationUs };
  });
  // An ad that misses the edge of a period by a rounding error would leave a sliver of itself or of content there.
  const edgesUs = [spans[0]!.fromUs, ...spans.map(({ toUs }) => toUs)];
  const snap = (timeUs: number): number => edgesUs.find((us) => Math.abs(us - timeUs) <= TOLERANCE_US) ?? timeUs;
  const lastUs = timeline.getWindow(0).isDynamic ? Infinity : edgesUs.at(-1)!;
  const snapped = breaks.map((each) => ({
    ...each,
    ads: each.ads.map(({ ad, startUs, endUs }) => ({
      ad,
      startUs: snap(startUs),
      endUs: Math.min(snap(endUs), lastUs),
    })),
  }));
  return new Map(
    spans.map(({ uid, fromUs, toUs }) => {
      const pieces = snapped.flatMap((each) => cutBreak(each, fromUs, toUs, isLive) ?? []);
      return [uid, new PeriodLayout(pieces, isLive)];
    }),
  );
}

function cutBreak(whole: ScheduledBreak, fromUs: number, toUs: number, isLive: boolean): BreakPiece | undefined {
  const { id, mayBeSoughtOver = isLive } = whole;
  const ads = whole.ads
    .map(({ ad, startUs, endUs }, indexInGroup) => ({
      ad,
      adId: { groupId: id, indexInGroup },
      startUs: Math.max(startUs, fromUs) - fromUs,
      endUs: Math.min(endUs, toUs) - fromUs,
      leadUs: Math.max(0, fromUs - startUs),
      isLast: endUs <= toUs,
      endsPeriod: endUs >= toUs,
    }))
    .filter(({ startUs, endUs }) => startUs < endUs);
  return ads[0] && { id, mayBeSoughtOver, ads, startUs: ads[0].startUs, endUs: ads.at(-1)!.endUs };
}
