import type { Playlist } from '../playlist/playlist';
import type { PeriodQueue } from './period-queue';
import type { PlaybackLoop } from './playback-loop';
import { playheadAt, type Playhead } from './playhead';
import type { RendererSet } from './renderer-set';

/** What a part that seeks on the user's behalf works with. */
export interface SeekingParts {
  readonly loop: PlaybackLoop;
  readonly playlist: Playlist;
  readonly queue: PeriodQueue;
  readonly renderers: RendererSet;
}

interface HeldSeek {
  readonly windowUid: string;
  readonly windowPositionUs: number | undefined;
  /** Where that was in a live window, which may slide before the seek is made. */
  readonly place: Playhead | undefined;
}

/**
 * Passes seeks to the loop. In scrubbing mode it holds one back while the last has yet to show its frame: otherwise a
 * drag that seeks faster than the decoder works would show nothing until it stopped.
 */
export class Scrubber {
  readonly #parts: SeekingParts;
  #held: HeldSeek | undefined;

  constructor(parts: SeekingParts) {
    this.#parts = parts;
  }

  /** Where playback is, as the app sees it: a seek that is held back counts as made. */
  get playhead(): Playhead | undefined {
    const { loop, playlist } = this.#parts;
    const windowIndex = this.#heldWindowIndex;
    return windowIndex === undefined
      ? loop.navigator.playhead
      : playheadAt(playlist.timeline, windowIndex, this.#heldPositionUs);
  }

  seekTo(windowIndex: number, windowPositionUs: number | undefined): void {
    const { loop, playlist } = this.#parts;
    const { timeline } = playlist;
    const isSameItem = timeline.getPeriodByUid(loop.navigator.playhead?.periodUid ?? '')?.windowIndex === windowIndex;
    const mustWait = isSameItem && this.#isAwaitingPicture;
    const { uid: windowUid, live, isPlaceholder } = timeline.getWindow(windowIndex);
    const slides = live && !isPlaceholder && windowPositionUs !== undefined;
    const place = slides ? playheadAt(timeline, windowIndex, windowPositionUs) : undefined;
    this.#held = mustWait ? { windowUid, windowPositionUs, place } : undefined;
    if (!mustWait) loop.seekTo(windowIndex, windowPositionUs);
  }

  /** Makes the seek that is held back, if the picture has come. Call it after each pass. */
  update(): void {
    if (this.#held && !this.#isAwaitingPicture) this.#parts.loop.command(() => this.flush());
  }

  /** Makes the seek that is held back, now. */
  flush(): void {
    const windowIndex = this.#heldWindowIndex;
    const windowPositionUs = this.#heldPositionUs;
    this.#held = undefined;
    if (windowIndex !== undefined) this.#parts.loop.seekTo(windowIndex, windowPositionUs);
  }

  get #heldWindowIndex(): number | undefined {
    return this.#held && this.#parts.playlist.timeline.getIndexOfWindow(this.#held.windowUid);
  }

  get #heldPositionUs(): number | undefined {
    const place = this.#held?.place;
    const period = place && this.#parts.playlist.timeline.getPeriodByUid(place.periodUid);
    return period ? period.positionInWindowUs + place.positionUs : this.#held?.windowPositionUs;
  }

  get #isAwaitingPicture(): boolean {
    const { loop, queue, renderers } = this.#parts;
    if (!loop.settings.scrubbingModeEnabled || loop.state !== 'buffering') return false;
    if (!queue.playing?.tracks) return true;
    const video = renderers.findVideoRenderer(queue.playing);
    return video !== undefined && (video.state === 'disabled' || !(video.isReady || video.isEnded));
  }
}
