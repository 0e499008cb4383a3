import type { MediaItem, Timeline, TimelineWindow } from '@exoweb/common';
import type { MediaPeriodId } from '../source/media-source';
import type { ReportSubject } from './analytics-reporter';

/** One playing of one window. It exists from when anything is first done for it, which may be long before it plays. */
export interface Playback {
  readonly id: number;
  readonly windowUid: string;
  /** The last that the timeline showed, for events that come after the item has gone. */
  mediaItem: MediaItem;
}

/** Where the engine has put things. */
export interface EngineLayout {
  readonly playlist: { getItem(windowIndex: number): { readonly uid: string } };
  readonly periods: readonly { readonly id: MediaPeriodId; readonly item: { readonly uid: string } }[];
}

/** More than the queue can hold, so that a period which has just been released can still be named. */
const MAX_REMEMBERED: number = 256;

/**
 * Knows which playback each of the engine's passes through a window belongs to. The engine numbers a pass afresh whenever
 * it rebuilds its queue, as after a far seek or an error, and a playback outlasts that.
 */
export class PlaybackLedger {
  readonly #createId: () => number;
  /** In the order in which they would play, among those of one window. */
  readonly #open: Set<Playback> = new Set();
  readonly #bySequence: Map<number, Playback> = new Map();
  readonly #byItem: Map<string, Playback> = new Map();

  constructor(createId: () => number) {
    this.#createId = createId;
  }

  get open(): readonly Playback[] {
    return [...this.#open];
  }

  /** The playback that a window has now or will have next, leaving out those in `taken`. */
  next({ uid: windowUid, mediaItem }: TimelineWindow, taken?: ReadonlySet<Playback>): Playback {
    for (const playback of this.#open) if (playback.windowUid === windowUid && !taken?.has(playback)) return playback;
    const playback = { id: this.#createId(), windowUid, mediaItem };
    this.#open.add(playback);
    return playback;
  }

  close(playback: Playback): void {
    this.#open.delete(playback);
  }

  /** Gives each pass in the queue a playback. */
  follow({ periods }: EngineLayout, timeline: Timeline): void {
    const taken = new Set<Playback>();
    for (const { id, item } of periods) {
      let playback = this.#bySequence.get(id.windowSequenceNumber);
      if (!playback || !this.#open.has(playback)) {
        const period = timeline.getPeriodByUid(id.periodUid);
        if (!period) continue;
        playback = this.next(timeline.getWindow(period.windowIndex), taken);
        remember(this.#bySequence, id.windowSequenceNumber, playback);
        if (!this.#open.has(this.#byItem.get(item.uid)!)) remember(this.#byItem, item.uid, playback);
      }
      taken.add(playback);
    }
  }

  /** What a report is about, if that can be told. Unless `mayOpen`, it is never a playback that has yet to be known. */
  find(subject: ReportSubject, layout: EngineLayout, timeline: Timeline, mayOpen: boolean): Playback | undefined {
    const { windowSequenceNumber = NaN, itemUid } = subject;
    const named = this.#bySequence.get(windowSequenceNumber);
    if (named || itemUid === undefined) return named;
    const queued = layout.periods.find(({ item }) => item.uid === itemUid);
    if (queued) return this.#bySequence.get(queued.id.windowSequenceNumber);
    const last = this.#byItem.get(itemUid);
    if (!mayOpen || (last && this.#open.has(last))) return last;
    for (let index = 0; index < timeline.windowCount; index++) {
      if (layout.playlist.getItem(index).uid !== itemUid) continue;
      return remember(this.#byItem, itemUid, this.next(timeline.getWindow(index)));
    }
    return last;
  }
}

function remember<Key>(map: Map<Key, Playback>, key: Key, playback: Playback): Playback {
  map.delete(key);
  if (map.set(key, playback).size > MAX_REMEMBERED) map.delete(map.keys().next().value!);
  return playback;
}
