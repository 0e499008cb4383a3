import {
  defaultPlayerSettings,
  PlaybackError,
  type Clock,
  type Discontinuity,
  type DiscontinuityReason,
  type PlaybackState,
  type PlaybackSuppressionReason,
  type PlayerSettings,
  type PlayWhenReadyReason,
} from '@exoweb/common';
import type { LoadControl } from '../loadcontrol/load-control';
import type { Playlist } from '../playlist/playlist';
import { Alarm } from './alarm';
import { Buffering, type BufferingContext } from './buffering';
import type { MessageSchedule } from './message-schedule';
import type { PeriodQueue } from './period-queue';
import { Pipeline } from './pipeline';
import { firstPlayhead, periodOf, playheadAt, relocate, type Playhead } from './playhead';
import { toWindowMs } from './progress';
import type { QueuedPeriod } from './queued-period';
import type { RendererSet } from './renderer-set';

/** The parts that a loop coordinates. */
export interface LoopParts {
  readonly clock: Clock;
  readonly playlist: Playlist;
  readonly queue: PeriodQueue;
  readonly renderers: RendererSet;
  readonly loadControl: LoadControl;
  readonly messages: MessageSchedule;
  /** Called after each pass, outside it, so it may give the loop commands. */
  readonly onPass: () => void;
  readonly warn: (warning: PlaybackError) => void;
}

/** The longest sleep while the position moves, so that the buffer is topped up and trimmed in good time. */
const MAX_SLEEP_MS = 250;
/** The shortest, as a deadline can stay just ahead of a clock that is waiting for its output to start. */
const MIN_SLEEP_MS = 1;

/**
 * The player's state machine. Commands act on it at once; all else happens in passes, which run when something wakes the
 * loop or a deadline comes. Nothing here calls the app: it reads the public fields afterwards.
 */
export class PlaybackLoop {
  state: PlaybackState = 'idle';
  error: PlaybackError | undefined;
  isLoading: boolean = false;
  playWhenReady: boolean = false;
  playWhenReadyReason: PlayWhenReadyReason = 'user-request';
  settings: PlayerSettings = defaultPlayerSettings;
  /** The last jump that the loop made by itself. */
  discontinuity: Discontinuity | undefined;
  readonly #parts: LoopParts;
  readonly #pipeline: Pipeline;
  readonly #buffering: Buffering;
  readonly #alarm: Alarm;
  readonly #periodsWarnedOf: WeakSet<QueuedPeriod> = new WeakSet();
  /** Where the playing period was entered or last sought to. Absent if the timeline is empty. */
  #anchor: Playhead | undefined;
  #isRebuffering: boolean = false;
  #rendererSuppression: PlaybackSuppressionReason | undefined;
  /** The period at whose end playback has paused by itself. Playing goes on from there. */
  #pausedAfter: QueuedPeriod | undefined;

  constructor(parts: LoopParts) {
    this.#parts = parts;
    this.#pipeline = new Pipeline(parts.queue, parts.renderers, parts.clock, this.settings);
    this.#buffering = new Buffering(parts.queue, parts.loadControl);
    this.#alarm = new Alarm(parts.clock, () => {
      this.#guard(() => this.#pass());
      parts.onPass();
    });
  }

  /** Where playback is now. */
  get playhead(): Playhead | undefined {
    const anchor = this.#anchor;
    if (!anchor || anchor.periodUid !== this.#parts.queue.playing?.id.periodUid) return anchor;
    const positionUs = this.#pipeline.periodPositionUs!;
    return positionUs === anchor.positionUs ? anchor : { periodUid: anchor.periodUid, positionUs };
  }

  get suppressionReason(): PlaybackSuppressionReason | undefined {
    return this.settings.scrubbingModeEnabled ? 'scrubbing' : this.#rendererSuppression;
  }

  /** Asks for a pass soon. */
  wake(): void {
    if (this.state !== 'idle') this.#alarm.set(0);
  }

  /** Asks for `onPass` to be called soon, even when idle. */
  report(): void {
    this.#alarm.set(0);
  }

  /** Runs a command. What it throws stops playback with an error. */
  command(action: () => void): void {
    this.#guard(() => {
      action();
      this.#updateRunning();
    });
    this.wake();
  }

  prepare(): void {
    if (this.state !== 'idle') return;
    this.error = undefined;
    this.#buffer();
    this.#parts.playlist.prepareEagerItems();
    if (!this.#anchor) this.state = 'ended';
  }

  /** Goes idle and frees the media resources. The position stays. */
  stop(): void {
    const { renderers, queue, playlist, loadControl, warn } = this.#parts;
    this.state = 'idle';
    this.isLoading = false;
    this.#rendererSuppression = undefined;
    this.#alarm.cancel();
    // One part that fails to let go must not keep the others from it.
    const steps = [
      (): void => this.#pipeline.setRunning(false),
      (): void => void (this.#anchor = this.playhead),
      (): void => renderers.resetAll().forEach((error) => warn(PlaybackError.from(error))),
      (): void => queue.clear(),
      (): void => playlist.releaseAllItems(),
      (): void => loadControl.reset?.(),
    ];
    for (const step of steps) {
      try {
        step();
      } catch (error) {
        warn(PlaybackError.from(error));
      }
    }
  }

  setPlayWhenReady(playWhenReady: boolean, reason: PlayWhenReadyReason = 'user-request'): void {
    this.playWhenReady = playWhenReady;
    this.playWhenReadyReason = reason;
    this.#isRebuffering &&= playWhenReady;
    if (playWhenReady && this.#pipeline.realign()) this.#buffer();
  }

  setSettings(settings: PlayerSettings): void {
    this.settings = settings;
    this.#pipeline.setSettings(settings);
  }

  seekTo(windowIndex: number, windowPositionUs: number | undefined): void {
    const wanted = playheadAt(this.#parts.playlist.timeline, windowIndex, windowPositionUs);
    const positionUs = this.#pipeline.adjustSeek(wanted);
    const current = this.playhead;
    const isThere = current?.periodUid === wanted.periodUid && current.positionUs === positionUs;
    if (isThere && this.state !== 'ended') this.#anchor = { ...wanted, positionUs };
    else this.#moveTo({ ...wanted, positionUs });
    if (this.state !== 'idle') this.#buffer();
    if (this.#anchor?.positionUs !== wanted.positionUs) this.#reportJump('seek-adjustment', this.#toWindowMs(wanted));
  }

  /** Moves to another frame while paused. The next one in the playing period is already decoded, and needs no seek. */
  stepTo(playhead: Playhead, reason: 'seek' | 'seek-adjustment', isDecoded: boolean): void {
    const { playing } = this.#parts.queue;
    const oldPositionMs = this.#toWindowMs(this.playhead);
    if (isDecoded && playing) {
      this.#anchor = playhead;
      this.#pipeline.nudge(playing, playhead.positionUs);
    } else {
      this.#moveTo(playhead);
      this.#buffer();
    }
    this.#reportJump(reason, oldPositionMs);
  }

  /** Starts a playlist that has just been replaced. Without an index, at the item that plays first. */
  startPlaylist(windowIndex: number | undefined, windowPositionUs: number | undefined): void {
    const { playlist } = this.#parts;
    playlist.refresh();
    const { timeline } = playlist;
    const index = windowIndex ?? timeline.getFirstWindowIndex(this.settings.shuffleModeEnabled);
    const isInRange = index !== undefined && index < timeline.windowCount;
    this.#anchor = isInRange ? playheadAt(timeline, index, windowPositionUs) : firstPlayhead(timeline, this.settings);
    this.#pipeline.clear();
    if (!this.#anchor) this.#endAt(undefined);
    else if (this.state !== 'idle') this.#buffer();
    this.#settleSources();
  }

  /** Adopts the playlist's latest timeline, and moves playback to suit. */
  refreshTimeline(): void {
    const { playlist } = this.#parts;
    const before = playlist.timeline;
    const oldPositionMs = this.#toWindowMs(this.playhead);
    if (!playlist.refresh()) return;
    const anchor = this.#anchor;
    const relocation = relocate(anchor, before, playlist.timeline, this.settings);
    if (relocation.kind === 'ended') {
      this.#endAt(relocation.playhead);
    } else if (relocation.kind === 'moved') {
      this.#moveTo(relocation.playhead);
      if (this.state !== 'idle') this.#buffer();
    } else if (relocation.kind === 'resolved') {
      const { playhead } = relocation;
      if (playhead.periodUid === anchor?.periodUid && playhead.positionUs === anchor.positionUs)
        this.#anchor = playhead;
      else this.#moveTo(playhead);
    }
    if (anchor && (relocation.kind === 'ended' || relocation.kind === 'moved'))
      this.#reportJump('remove', oldPositionMs);
    this.#pipeline.revalidate();
    this.#settleSources();
  }

  #settleSources(): void {
    this.#parts.messages.setTimeline(this.#parts.playlist.timeline);
    this.#parts.playlist.releaseRemovedItems();
    if (this.state !== 'idle') this.#parts.playlist.prepareEagerItems();
  }

  #pass(): void {
    const { queue } = this.#parts;
    this.refreshTimeline();
    if (this.state === 'buffering' && !queue.playing && this.#anchor) {
      this.#pipeline.begin(this.#anchor);
      // A source that knows its timeline at once may move the start, and that empties the queue again.
      this.refreshTimeline();
      if (!queue.playing) this.wake();
    }
    if (!queue.playing) return;

    const before = this.playhead;
    if (this.#pipeline.preparePeriods()) this.#reportJump('internal', this.#toWindowMs(before));
    this.#raiseTrackProblems(queue.playing);
    this.#passOverHole(queue.playing);
    const dueUs = Math.min(this.#pipeline.render(queue.playing, this.#findPause()), this.#sweepMessages(queue.playing));
    if (this.state === 'ended') return;
    const playing = this.#leaveFinishedPeriod(queue.playing);
    if (!playing) return;

    const outcome = this.#buffering.update(playing, this.#bufferingContext);
    this.isLoading = outcome === 'loading' || outcome === 'appended';
    this.#updateState(playing);
    const wasRunning = this.#pipeline.isRunning;
    this.#updateRunning();

    if (outcome === 'appended' || wasRunning !== this.#pipeline.isRunning) this.wake();
    else if (wasRunning)
      this.#alarm.set(Math.min(Math.max(this.#pipeline.getDelayMs(dueUs), MIN_SLEEP_MS), MAX_SLEEP_MS));
    // A LoadControl may change its mind for reasons of its own, and has no way to say so.
    else if (this.state === 'buffering' && outcome === 'held') this.#alarm.set(MAX_SLEEP_MS);
  }

  /** Moves on from where a period has no media: a gap, or a place that has left the live window. */
  #passOverHole({ id: { periodUid }, endUs = Infinity }: QueuedPeriod): void {
    const positionUs = Math.min(this.#buffering.reevaluate(this.#bufferingContext) ?? -Infinity, endUs);
    const before = this.playhead;
    if (positionUs <= before!.positionUs || this.state === 'ended') return;
    this.#moveTo({ periodUid, positionUs });
    this.#buffer();
    this.#reportJump('internal', this.#toWindowMs(before));
  }

  /** The period at whose end playback is to pause. */
  #findPause(): QueuedPeriod | undefined {
    const { queue } = this.#parts;
    if (!this.settings.pauseAtEndOfMediaItems) return undefined;
    return queue.periods.find(
      (period) => queue.endsItem(period) && !(period === this.#pausedAfter && this.playWhenReady),
    );
  }

  /** Collects the messages that playback has reached. Returns the renderer time of the next. */
  #sweepMessages(playing: QueuedPeriod): number {
    if (!playing.tracks) return Infinity;
    return (
      playing.offsetUs + this.#parts.messages.sweep(this.#anchor!, this.#pipeline.periodPositionUs!, playing.endUs)
    );
  }

  /** What was found wrong with a period while it waited in the queue is told only when it plays. */
  #raiseTrackProblems(playing: QueuedPeriod): void {
    if (playing.tracks && !this.#periodsWarnedOf.has(playing)) {
      this.#periodsWarnedOf.add(playing);
      for (const warning of playing.tracks.warnings) this.#parts.warn(warning);
    }
    if (playing.isBroken) throw playing.error!;
  }

  /** Returns the period that is playing afterwards, or `undefined` if playback has ended. */
  #leaveFinishedPeriod(playing: QueuedPeriod): QueuedPeriod | undefined {
    const { queue, playlist, messages } = this.#parts;
    if (!this.#pipeline.isFinished(playing)) return playing;
    this.#sweepMessages(playing);
    // An item's last messages are delivered while it is still the current one.
    if (messages.hasDue) {
      this.wake();
      return playing;
    }
    if (this.playWhenReady && playing === this.#findPause()) {
      this.#pausedAfter = playing;
      this.#pipeline.stopAtEnd(playing);
      this.setPlayWhenReady(false, 'end-of-media-item');
    }
    const { next } = playing;
    if (next && this.playWhenReady && !this.settings.scrubbingModeEnabled) {
      this.#pausedAfter = undefined;
      const oldPositionMs = this.#toWindowMs(this.playhead);
      this.#pipeline.advance(playing, next);
      const { periodUid } = next.id;
      const { isPlaceholder } = playlist.timeline.getWindow(periodOf(playlist.timeline, periodUid).windowIndex);
      const request = isPlaceholder ? { windowPositionUs: undefined } : undefined;
      this.#anchor = { periodUid, positionUs: next.startUs, request };
      const newPositionMs = this.#toWindowMs(this.#anchor);
      const startsItem = next.id.windowSequenceNumber !== playing.id.windowSequenceNumber;
      this.discontinuity = { reason: 'auto-transition', oldPositionMs, newPositionMs, startsItem };
      this.wake();
      return next;
    }
    if (next) return playing;
    this.#pipeline.stopAtEnd(playing);
    if (!queue.isFinal(playing, this.settings)) return playing;
    this.state = 'ended';
    this.isLoading = false;
    this.#rendererSuppression = undefined;
    return undefined;
  }

  #updateState(playing: QueuedPeriod): void {
    const { renderers, queue } = this.#parts;
    // The last period may have finished since this pass looked. That is no stall: the next pass ends playback.
    const hasRunOut = !playing.next && this.#pipeline.isFinished(playing) && !queue.isFinal(playing, this.settings);
    if (playing.error && (playing.isBroken || !playing.tracks || hasRunOut || renderers.isStarved(playing)))
      throw playing.error;
    const canPlay = playing.tracks !== undefined && !hasRunOut && renderers.isReady(playing);
    if (this.state === 'ready' && !canPlay) {
      this.state = 'buffering';
      this.#isRebuffering = this.playWhenReady;
    } else if (this.state === 'buffering' && canPlay && this.#buffering.isEnough(playing, this.#bufferingContext)) {
      this.state = 'ready';
      this.#isRebuffering = false;
    }
  }

  #updateRunning(): void {
    const isActive = this.playWhenReady && (this.state === 'buffering' || this.state === 'ready');
    this.#rendererSuppression = isActive ? this.#parts.renderers.suppressionReason : undefined;
    this.#pipeline.setRunning(this.state === 'ready' && this.playWhenReady && !this.suppressionReason);
  }

  get #bufferingContext(): BufferingContext {
    return {
      timeline: this.#parts.playlist.timeline,
      settings: this.settings,
      playWhenReady: this.playWhenReady,
      isBuffering: this.state === 'buffering',
      isRebuffering: this.#isRebuffering,
      positionUs: this.#pipeline.rendererPositionUs,
      videoOutput: this.#parts.renderers.videoOutput,
    };
  }

  #moveTo(playhead: Playhead): void {
    this.#pausedAfter = undefined;
    this.#anchor = playhead;
    this.#anchor = { ...playhead, positionUs: this.#pipeline.seekTo(playhead) };
  }

  #buffer(): void {
    this.state = 'buffering';
    this.#isRebuffering = false;
  }

  /** Ends playback because there is nothing left to play. */
  #endAt(playhead: Playhead | undefined): void {
    this.#anchor = playhead;
    this.#pipeline.clear();
    const [error] = this.#parts.renderers.resetAll();
    if (error) throw PlaybackError.from(error);
    if (this.state !== 'idle') this.state = 'ended';
    this.isLoading = false;
  }

  #reportJump(reason: DiscontinuityReason, oldPositionMs: number): void {
    this.discontinuity = { reason, oldPositionMs, newPositionMs: this.#toWindowMs(this.playhead) };
  }

  #toWindowMs(playhead: Playhead | undefined): number {
    return playhead ? toWindowMs(this.#parts.playlist.timeline, playhead) : 0;
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.stop();
      this.error = PlaybackError.from(error);
      // An edit may have been cut short. Later ones go by the timeline, so it has to show what was done.
      try {
        this.refreshTimeline();
      } catch (another) {
        this.#parts.warn(PlaybackError.from(another));
      }
    }
  }
}
