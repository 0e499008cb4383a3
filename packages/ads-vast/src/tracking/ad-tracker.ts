import type { PlaybackError } from '@exoweb/common';
import type { AdEvent } from '@exoweb/exoplayer/ads';
import { ErrorCode } from '../ad-failure';
import type { ResolvedAd } from '../break-resolver';
import type { Tracker } from '../documents/parse-vast';
import { offsetToUs, type Offset } from '../documents/values';
import type { Beacons } from './beacons';
import { formatPlayhead, type Macros } from './macros';

/** Trackers that are due at a place in the ad. */
interface Milestone {
  readonly event: string;
  readonly offset: Offset;
  readonly trackers: readonly Tracker[];
}

const QUARTILES: readonly string[] = ['firstquartile', 'midpoint', 'thirdquartile'];

/** Turns what happens to one ad into requests to its trackers. */
export class AdTracker {
  readonly ad: ResolvedAd;
  readonly #beacons: Beacons;
  readonly #milestones: Set<Milestone>;
  hasStarted: boolean = false;

  constructor(ad: ResolvedAd, beacons: Beacons) {
    this.ad = ad;
    this.#beacons = beacons;
    const { trackers } = ad;
    const progress = trackers.flatMap((tracker): [string, Milestone][] => {
      const { event, offset, uri } = tracker;
      if (event !== 'progress' || !offset) return [];
      return [[JSON.stringify([offset, uri]), { event, offset, trackers: [tracker] }]];
    });
    this.#milestones = new Set([
      ...QUARTILES.map((event, index) => ({ event, offset: { fraction: (index + 1) / 4 }, trackers })),
      ...new Map(progress).values(),
    ]);
  }

  onEvent(event: AdEvent): void {
    const { trackers } = this.ad;
    const send = (name: string): void => this.#beacons.send(trackers, name, this.#macrosOf(event));
    if (event.type === 'error') {
      return this.#beacons.sendError(trackers, errorCodeOf(event.error), this.#macrosOf(event));
    }
    if (event.type === 'start') {
      this.hasStarted = true;
      for (const name of ['loaded', 'impression', 'creativeview', 'start']) send(name);
    }
    // Positions come now and then, so any event may be the first to show that a milestone has been passed.
    if (this.hasStarted) this.#passMilestones(event);
    if (event.type !== 'start' && event.type !== 'progress') send(event.type);
  }

  #passMilestones(event: AdEvent): void {
    const durationUs = event.durationUs ?? this.ad.linear.durationUs;
    const reachedUs = event.type === 'complete' ? Math.max(event.positionUs, durationUs ?? 0) : event.positionUs;
    for (const milestone of this.#milestones) {
      const dueUs = offsetToUs(milestone.offset, event.type === 'complete' ? reachedUs : durationUs);
      if (dueUs === undefined || dueUs > reachedUs) continue;
      this.#milestones.delete(milestone);
      this.#beacons.send(milestone.trackers, milestone.event, this.#macrosOf(event));
    }
  }

  #macrosOf({ positionUs, indexInGroup }: AdEvent): Macros {
    const { ad, linear, file } = this.ad;
    return {
      ADPLAYHEAD: formatPlayhead(positionUs),
      ADCOUNT: indexInGroup + 1,
      ADSERVINGID: ad.servingId,
      ADTYPE: file.mimeType?.startsWith('audio/') ? 'audio' : 'video',
      ASSETURI: file.uri,
      PODSEQUENCE: ad.sequence,
      UNIVERSALADID: linear.universalAdId,
    };
  }
}

function errorCodeOf({ code }: PlaybackError): number {
  if (code.endsWith('-timeout')) return ErrorCode.mediaTimeout;
  if (code.startsWith('io-')) return ErrorCode.mediaNotFound;
  return /^(?:container|manifest|decod|drm|decrypt)/.test(code) ? ErrorCode.mediaUnplayable : ErrorCode.linear;
}
