import type { ShownFrameTimes } from '../renderer/renderer';
import { periodOf, playheadAt, type Playhead } from './playhead';
import type { QueuedPeriod } from './queued-period';
import type { SeekingParts } from './scrubber';

/** Far enough before a frame that rounding cannot take the position for that frame's own. */
const JUST_BEFORE_US = 2;

/**
 * Steps through the frames of a paused item, one at a time. A step forward shows the picture that is already decoded. A
 * step back seeks to just before the current one, and then moves the position to the start of the frame that appears.
 */
export class FrameStepper {
  readonly #parts: SeekingParts;
  #count: number = 0;
  #isLanding: boolean = false;

  constructor(parts: SeekingParts) {
    this.#parts = parts;
  }

  add(count: number): void {
    if (this.#parts.loop.state !== 'idle') this.#count += count;
  }

  cancel(): void {
    this.#count = 0;
    this.#isLanding = false;
  }

  /** Takes the next step, if the renderer can say where to. Call it after each pass. */
  update(): void {
    if (this.#count === 0 && !this.#isLanding) return;
    const { loop, queue, renderers } = this.#parts;
    const { playing } = queue;
    if (loop.state === 'buffering' && !loop.playWhenReady) return;
    const frame =
      playing && !playing.id.ad && !loop.playWhenReady ? renderers.findVideoRenderer(playing)?.shownFrame : undefined;
    if (playing && frame) this.#step(playing, frame);
    else this.cancel();
  }

  #step(playing: QueuedPeriod, { timeUs, nextTimeUs }: ShownFrameTimes): void {
    const { loop, playlist, queue } = this.#parts;
    const { timeline } = playlist;
    const { periodUid } = playing.id;
    const { windowIndex, positionInWindowUs } = periodOf(timeline, periodUid);
    const inPeriod = (rendererUs: number): Playhead => ({ periodUid, positionUs: rendererUs - playing.offsetUs });
    const inWindowUs = (rendererUs: number): number => positionInWindowUs + rendererUs - playing.offsetUs;
    const seekTo = (windowUs: number): void =>
      loop.command(() => loop.navigator.stepTo(playheadAt(timeline, windowIndex, windowUs), 'seek', false));
    // The first frame of a clip or a period may begin before it does.
    const startUs = Math.max(timeUs, playing.rendererStartUs);
    // In a stream with ads in it, the next frame may be an ad's.
    const isPastCut = typeof nextTimeUs === 'number' && nextTimeUs - playing.offsetUs >= (playing.cutUs ?? Infinity);

    if (this.#isLanding) {
      this.#isLanding = false;
      loop.command(() => loop.navigator.stepTo(inPeriod(startUs), 'seek-adjustment', true));
    } else if (this.#count < 0) {
      const targetUs = inWindowUs(startUs) - JUST_BEFORE_US;
      if (targetUs < 0) return this.cancel();
      this.#count++;
      this.#isLanding = true;
      seekTo(targetUs);
    } else if (typeof nextTimeUs === 'number' && !isPastCut) {
      this.#count--;
      loop.command(() => loop.navigator.stepTo(inPeriod(nextTimeUs), 'seek', true));
    } else if (nextTimeUs !== undefined) {
      const { rendererEndUs } = playing;
      if (rendererEndUs === undefined || !queue.leadsToContent(playing)) return this.cancel();
      this.#count--;
      seekTo(inWindowUs(rendererEndUs));
    }
  }
}
