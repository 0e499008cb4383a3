import { msToUs, type AdId, type AdState, type StitchedAd, type StitchedAdBreak } from '@exoweb/common';
import type { AdReport } from '../ad-report';
import type { AdEvent } from '../ads-loader';
import type { AdPiece } from './period-layout';

/** Something that has happened to a stitched ad. Its `groupId` and `indexInGroup` are those of the app's own breaks. */
export type StitchedAdEvent = AdEvent & { readonly ad: StitchedAd };

type Progress = Extract<AdReport, { type: 'progress' }>;

interface AdRecord {
  state: AdState;
  /** The last report, once the ad has started. */
  progress?: Progress;
}

/** Keeps the state of each ad, and turns the player's reports into events. An ad that plays again tells only of clicks. */
export class AdTracker {
  readonly #onEvent: (event: StitchedAdEvent) => void;
  readonly #records: Map<string, AdRecord[]> = new Map();

  constructor(onEvent: (event: StitchedAdEvent) => void) {
    this.#onEvent = onEvent;
  }

  getState({ groupId, indexInGroup }: AdId): AdState {
    return this.#records.get(groupId)?.[indexInGroup]?.state ?? 'available';
  }

  /** Forgets the breaks that are not among these. */
  keepOnly(breaks: readonly StitchedAdBreak[]): void {
    const ids = new Set(breaks.map(({ id }) => id));
    for (const id of this.#records.keys()) if (!ids.has(id)) this.#records.delete(id);
  }

  /** Marks an ad that was announced after it had ended. It is not tracked. */
  markMissed(adId: AdId): void {
    this.#recordOf(adId).state = 'skipped';
  }

  /** Returns whether the ad's state has changed. */
  onReport(piece: AdPiece, report: AdReport): boolean {
    const { ad, adId, startUs, endUs, leadUs, isLast } = piece;
    const record = this.#recordOf(adId);
    const last = record.progress;
    const emit = (type: Exclude<AdEvent['type'], 'error'>, positionUs: number = last?.positionUs ?? 0): void =>
      this.#onEvent({ ...adId, type, ad, positionUs, durationUs: msToUs(ad.durationMs) });

    if (report.type === 'click') emit('click');
    if (record.state !== 'available') return false;
    if (report.type === 'progress') {
      // An ad that shows its first frame in a paused player has not been seen.
      if (!last && !report.isPlaying) return false;
      const positionUs = leadUs + report.positionUs;
      record.progress = { ...report, positionUs };
      for (const type of findChanges(last, record.progress)) emit(type, positionUs);
    } else if (report.type === 'skip') {
      record.state = 'skipped';
      emit('skip');
    } else if (report.type === 'complete' && isLast) {
      record.state = 'played';
      if (last) emit('complete', leadUs + endUs - startUs);
    }
    return record.state !== 'available';
  }

  #recordOf({ groupId, indexInGroup }: AdId): AdRecord {
    const group = this.#records.get(groupId) ?? [];
    this.#records.set(groupId, group);
    return (group[indexInGroup] ??= { state: 'available' });
  }
}

function findChanges(last: Progress | undefined, now: Progress): Exclude<AdEvent['type'], 'error'>[] {
  if (!last) return ['start'];
  return [
    ...(now.playWhenReady === last.playWhenReady ? [] : [now.playWhenReady ? ('resume' as const) : ('pause' as const)]),
    ...(now.isMuted === last.isMuted ? [] : [now.isMuted ? ('mute' as const) : ('unmute' as const)]),
    ...(now.positionUs > last.positionUs ? ['progress' as const] : []),
  ];
}
