import { FRAMES_PER_MS } from './scope';

/** The length of every fade: long enough not to click, and too short to be heard as a fade. */
export const RAMP_FRAMES: number = Math.round(5 * FRAMES_PER_MS);

/** How loud each frame is: the volume, times the fade of a start or a stop. */
export class Envelope {
  /** The fade, from 0 to RAMP_FRAMES. */
  #level: number = RAMP_FRAMES;
  #gain: number = 1;
  #targetGain: number = 1;
  #gainFramesLeft: number = 0;

  /** What to multiply the current frame by. */
  get value(): number {
    return this.#gain * (this.#level / RAMP_FRAMES);
  }

  /** Says whether the next sound fades in, or starts at full level. */
  restart(fadesIn: boolean): void {
    this.#level = fadesIn ? 0 : RAMP_FRAMES;
  }

  /** Moves to a new volume over the next frames. */
  rampGainTo(gain: number): void {
    this.#targetGain = gain;
    this.#gainFramesLeft = RAMP_FRAMES;
  }

  /** Gives the next frame the last volume that was asked for. */
  endGainRamp(): void {
    this.#gainFramesLeft = 0;
  }

  /** Moves on by a frame, fading in or out. Returns false once a fade-out has ended. */
  step(isPlaying: boolean): boolean {
    this.#level = isPlaying ? Math.min(this.#level + 1, RAMP_FRAMES) : Math.max(this.#level - 1, 0);
    if (this.#level === 0) return false;
    if (this.#gainFramesLeft === 0) this.#gain = this.#targetGain;
    else this.#gain += (this.#targetGain - this.#gain) / this.#gainFramesLeft--;
    return true;
  }
}
