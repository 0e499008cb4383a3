import { findAd, hasPlayedAdGroup, type AdId, type PlaybackError } from '@exoweb/common';
import type { AdReport } from './ad-report';
import type { AdSchedule } from './ad-schedule';
import type { AdEvent } from './ads-loader';
import type { SessionGuard } from './session-guard';

/** A report of where playback is. */
export type ProgressReport = Extract<AdReport, { type: 'progress' }>;

/** What a session has been told of a break. */
interface Told {
  stage?: 'started' | 'ended';
  isNeeded?: boolean;
  /** By index, for the ads that have started. */
  readonly ads: ({ positionUs: number; isPaused: boolean; isMuted: boolean } | undefined)[];
}

/** Tells a session what happens to its breaks and ads, each thing once. It lasts through `stop()`. */
export class AdEvents {
  readonly #schedule: AdSchedule;
  readonly #session: SessionGuard;
  readonly #told: Map<string, Told> = new Map();

  constructor(schedule: AdSchedule, session: SessionGuard) {
    this.#schedule = schedule;
    this.#session = session;
  }

  /** A session that has been stopped has lost its requests. */
  onRestart(): void {
    for (const told of this.#told.values()) told.isNeeded = false;
  }

  getPositionUs({ groupId, indexInGroup }: AdId): number {
    return this.#told.get(groupId)?.ads[indexInGroup]?.positionUs ?? 0;
  }

  needGroup(groupId: string): void {
    const told = this.#toldOf(groupId);
    if (told.isNeeded) return;
    told.isNeeded = true;
    this.#session.call((session) => session.onGroupNeeded?.(groupId));
  }

  reachGroup(groupId: string): void {
    const told = this.#toldOf(groupId);
    if (told.stage) return;
    told.stage = 'started';
    this.#session.call((session) => session.onGroupStart?.(groupId));
    this.settleGroups();
  }

  /** Ends the breaks that are over, and forgets those that have gone. */
  settleGroups(): void {
    const groups = new Map(this.#schedule.state?.groups.map((group) => [group.id, group]));
    for (const [groupId, told] of this.#told) {
      const group = groups.get(groupId);
      if (!group) this.#told.delete(groupId);
      if (told.stage !== 'started' || (group && !hasPlayedAdGroup(group))) continue;
      told.stage = 'ended';
      this.#session.call((session) => session.onGroupEnd?.(groupId));
    }
  }

  onProgress(id: AdId, { positionUs, isPlaying, playWhenReady, isMuted }: ProgressReport): void {
    const { ads } = this.#toldOf(id.groupId);
    const last = ads[id.indexInGroup];
    // An ad that shows its first frame in a paused player has not been seen.
    if (!last && !isPlaying) return;
    const isPaused = !playWhenReady || (!isPlaying && last?.isPaused === true);
    ads[id.indexInGroup] = { positionUs, isPaused, isMuted };
    if (!last) return this.emit(id, { type: 'start' });
    if (positionUs !== last.positionUs) this.emit(id, { type: 'progress' });
    if (isPaused !== last.isPaused) this.emit(id, { type: isPaused ? 'pause' : 'resume' });
    if (isMuted !== last.isMuted) this.emit(id, { type: isMuted ? 'mute' : 'unmute' });
  }

  /** Brings an ad that has played through to its end, which the last report of progress fell short of. */
  onEnd(id: AdId): void {
    const last = this.#toldOf(id.groupId).ads[id.indexInGroup];
    const playing = {
      type: 'progress',
      isPlaying: true,
      playWhenReady: true,
      isMuted: last?.isMuted ?? false,
    } as const;
    if (!last) this.onProgress(id, { ...playing, positionUs: 0 });
    const positionUs = findAd(this.#schedule.state, id)?.durationUs ?? this.getPositionUs(id);
    this.onProgress(id, { ...playing, playWhenReady: !last?.isPaused, positionUs });
  }

  emit(
    id: AdId,
    what:
      { readonly type: Exclude<AdEvent['type'], 'error'> } | { readonly type: 'error'; readonly error: PlaybackError },
  ): void {
    const { groupId, indexInGroup } = id;
    const durationUs = findAd(this.#schedule.state, id)?.durationUs;
    const event: AdEvent = { groupId, indexInGroup, positionUs: this.getPositionUs(id), durationUs, ...what };
    this.#session.call((session) => session.onAdEvent?.(event));
  }

  #toldOf(groupId: string): Told {
    const told = this.#told.get(groupId) ?? { ads: [] };
    this.#told.set(groupId, told);
    return told;
  }
}
