import type { Clock, Format, VideoSize } from '@exoweb/common';
import type { VideoPicture, VideoSink } from '@exoweb/exoplayer';

/** What a FakeVideoSink was asked to show, and when. */
export interface ShownPicture {
  /** Renderer time. */
  readonly timeUs: number;
  /** From `fakePicture`, this is the sample. */
  readonly image: unknown;
  readonly format: Format;
  readonly size: VideoSize;
  readonly shownAtMs: number;
}

/** Records the pictures that it is given. */
export class FakeVideoSink implements VideoSink {
  readonly latencyMs: number;
  readonly #clock: Clock;
  readonly #shown: ShownPicture[] = [];
  #current: ShownPicture | undefined;
  #isReleased: boolean = false;

  constructor({ clock, latencyMs = 0 }: { readonly clock: Clock; readonly latencyMs?: number }) {
    this.#clock = clock;
    this.latencyMs = latencyMs;
  }

  /** Every picture so far, in order. */
  get shown(): readonly ShownPicture[] {
    return this.#shown;
  }

  /** What a viewer would see now. */
  get current(): ShownPicture | undefined {
    return this.#current;
  }

  get isReleased(): boolean {
    return this.#isReleased;
  }

  show({ timeUs, image }: VideoPicture, format: Format, size: VideoSize): void {
    if (this.#isReleased) return;
    this.#current = { timeUs, image, format, size, shownAtMs: this.#clock.nowMs() };
    this.#shown.push(this.#current);
  }

  clear(): void {
    this.#current = undefined;
  }

  release(): void {
    this.clear();
    this.#isReleased = true;
  }
}
