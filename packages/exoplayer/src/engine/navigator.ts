import type { Discontinuity, DiscontinuityReason } from '@exoweb/common';
import type { LiveFollower } from '../live/live-follower';
import type { Playlist } from '../playlist/playlist';
import type { PeriodQueue } from './period-queue';
import type { Pipeline } from './pipeline';
import { firstPlayhead, periodOf, playheadAt, relocate, type Playhead, type PlayOrder } from './playhead';
import { toWindowMs } from './progress';
import type { QueuedPeriod } from './queued-period';

/** What a Navigator moves, and whom it tells. */
export interface NavigatorParts {
  readonly playlist: Playlist;
  readonly queue: PeriodQueue;
  readonly pipeline: Pipeline;
  readonly live: LiveFollower;
  readonly getOrder: () => PlayOrder;
  /** Playback is to go on from another place, and has to wait for the media there. */
  readonly onJump: () => void;
  /** There is nothing left to play. */
  readonly onEnd: () => void;
  /** The playlist's timeline is a new one. */
  readonly onTimeline: () => void;
}

/** Keeps the place of playback in the playlist, moves it, and records the jumps that the app is to hear of. */
export class Navigator {
  /** The last jump that was not just as the app asked. */
  discontinuity: Discontinuity | undefined;
  /** Where the playing period was entered or last sought to. Absent if the timeline is empty. */
  anchor: Playhead | undefined;
  /** The period at whose end playback has paused by itself. Playing goes on from there. */
  pausedAfter: QueuedPeriod | undefined;
  readonly #parts: NavigatorParts;

  constructor(parts: NavigatorParts) {
    this.#parts = parts;
  }

  /** Where playback is now. */
  get playhead(): Playhead | undefined {
    const { anchor } = this;
    if (!anchor || anchor.periodUid !== this.#parts.queue.playing?.id.periodUid) return anchor;
    const positionUs = this.#parts.pipeline.periodPositionUs!;
    return positionUs === anchor.positionUs ? anchor : { periodUid: anchor.periodUid, positionUs };
  }

  /** The position in the window. */
  get positionMs(): number {
    const { playhead } = this;
    return playhead ? toWindowMs(this.#parts.playlist.timeline, playhead) : 0;
  }

  /** Keeps the position for when the queue has been emptied. */
  park(): void {
    this.anchor = this.playhead;
  }

  /** With `isEnded`, even a seek to where playback is starts it again. */
  seekTo(windowIndex: number, windowPositionUs: number | undefined, isEnded: boolean): void {
    const { playlist, pipeline, live, onJump } = this.#parts;
    const wanted = playheadAt(playlist.timeline, windowIndex, windowPositionUs);
    const positionUs = pipeline.adjustSeek(wanted);
    const current = this.playhead;
    const isThere = current?.periodUid === wanted.periodUid && current.positionUs === positionUs;
    if (isThere && !isEnded) this.anchor = { ...wanted, positionUs };
    else this.#moveTo({ ...wanted, positionUs });
    live.onJump(windowPositionUs !== undefined);
    onJump();
    if (this.anchor?.positionUs !== wanted.positionUs)
      this.reportJump('seek-adjustment', toWindowMs(playlist.timeline, wanted));
  }

  /** Moves to another frame while paused. The next one in the playing period is already decoded, and needs no seek. */
  stepTo(playhead: Playhead, reason: 'seek' | 'seek-adjustment', isDecoded: boolean): void {
    const { queue, pipeline, live, onJump } = this.#parts;
    const oldPositionMs = this.positionMs;
    if (isDecoded && queue.playing) {
      this.anchor = playhead;
      pipeline.nudge(queue.playing, playhead.positionUs);
    } else {
      this.#moveTo(playhead);
      onJump();
    }
    live.onJump(true);
    this.reportJump(reason, oldPositionMs);
  }

  /** Starts a playlist that has just been replaced. Without an index, at the item that plays first. */
  startPlaylist(windowIndex: number | undefined, windowPositionUs: number | undefined): void {
    const { playlist, pipeline, live, getOrder, onJump, onEnd, onTimeline } = this.#parts;
    playlist.refresh();
    const { timeline } = playlist;
    const index = windowIndex ?? timeline.getFirstWindowIndex(getOrder().shuffleModeEnabled);
    const isInRange = index !== undefined && index < timeline.windowCount;
    this.anchor = isInRange ? playheadAt(timeline, index, windowPositionUs) : firstPlayhead(timeline, getOrder());
    pipeline.clear();
    live.onJump(isInRange && windowPositionUs !== undefined);
    if (this.anchor) onJump();
    else onEnd();
    onTimeline();
  }

  /** Adopts the playlist's latest timeline, and moves playback to suit. */
  refreshTimeline(): void {
    const { playlist, pipeline, live, getOrder, onJump, onEnd, onTimeline } = this.#parts;
    const { anchor, positionMs: oldPositionMs } = this;
    const before = playlist.timeline;
    if (!playlist.refresh()) return;
    const relocation = relocate(anchor, before, playlist.timeline, getOrder());
    // A period that was made for a guess at a live window may be waiting for media that is hours away.
    const wasOutOfDate =
      anchor?.request && before.getWindow(periodOf(before, anchor.periodUid).windowIndex).startUnixTimeMs !== undefined;
    if (relocation.kind === 'rejoined' || (wasOutOfDate && relocation.kind === 'resolved')) pipeline.clear();
    if (relocation.kind === 'resolved') {
      const { playhead } = relocation;
      if (playhead.periodUid === anchor?.periodUid && playhead.positionUs === anchor.positionUs) this.anchor = playhead;
      else this.#moveTo(playhead);
    } else if (relocation.kind !== 'kept') {
      if (relocation.kind === 'ended') {
        this.anchor = relocation.playhead;
        onEnd();
      } else {
        this.#moveTo(relocation.playhead);
        onJump();
      }
      live.onJump(false);
      if (anchor) this.reportJump(relocation.kind === 'rejoined' ? 'internal' : 'remove', oldPositionMs);
    }
    pipeline.revalidate();
    onTimeline();
  }

  /** Moves on in the playing period: over a gap, or from a place that has left the live window. */
  passOver({ id: { periodUid }, endUs = Infinity }: QueuedPeriod, toUs: number): void {
    const positionUs = Math.min(toUs, endUs);
    if (positionUs <= this.playhead!.positionUs) return;
    const oldPositionMs = this.positionMs;
    this.#moveTo({ periodUid, positionUs });
    if (oldPositionMs < 0) this.#parts.live.onJump(false);
    this.#parts.onJump();
    this.reportJump('internal', oldPositionMs);
  }

  /** Makes up for a late start, by moving on within the buffer before playback runs. */
  catchUp(playing: QueuedPeriod, skipUs: number): void {
    const { pipeline, onJump } = this.#parts;
    const oldPositionMs = this.positionMs;
    const positionUs = Math.min(pipeline.periodPositionUs! + skipUs, playing.endUs ?? Infinity);
    this.anchor = { periodUid: playing.id.periodUid, positionUs };
    pipeline.skipAhead(playing, positionUs);
    onJump();
    this.reportJump('internal', oldPositionMs);
  }

  /** Goes on from a finished period into the one after it. */
  advance(playing: QueuedPeriod, next: QueuedPeriod): void {
    const { playlist, pipeline, live } = this.#parts;
    const { timeline } = playlist;
    const oldPositionMs = this.positionMs;
    this.pausedAfter = undefined;
    pipeline.advance(playing, next);
    const { periodUid } = next.id;
    const { isPlaceholder } = timeline.getWindow(periodOf(timeline, periodUid).windowIndex);
    const request = isPlaceholder ? { windowPositionUs: undefined } : undefined;
    this.anchor = { periodUid, positionUs: next.startUs, request };
    const newPositionMs = toWindowMs(timeline, this.anchor);
    const startsItem = next.id.windowSequenceNumber !== playing.id.windowSequenceNumber;
    if (startsItem) live.onJump(false);
    this.discontinuity = { reason: 'auto-transition', oldPositionMs, newPositionMs, startsItem };
  }

  /** Records a jump from `oldPositionMs` to where playback is now. */
  reportJump(reason: DiscontinuityReason, oldPositionMs: number): void {
    this.discontinuity = { reason, oldPositionMs, newPositionMs: this.positionMs };
  }

  #moveTo(playhead: Playhead): void {
    this.pausedAfter = undefined;
    this.anchor = playhead;
    this.anchor = { ...playhead, positionUs: this.#parts.pipeline.seekTo(playhead) };
  }
}
