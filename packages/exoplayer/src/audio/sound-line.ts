import { DISCONTINUITY_US } from './pcm-trimmer';
import { countFrames, endTimeOf, frameNearest, sliceFrames, type TimedPcm } from './timed-pcm';

/**
 * A shorter gap is closed up, and the position steps over it. That covers rounded durations, and Matroska durations that
 * include the codec's delay, yet is too short to step over a picture at 60 a second.
 */
export const MAX_CLOSED_GAP_US: number = 12_000;
/** Silence is made in pieces, as a hole may be of any length. */
const SILENCE_PIECE_SECONDS = 0.1;

/**
 * Lays timed sound end to end: it fills gaps with silence and drops overlaps. It keeps what it has given out until that
 * has been heard, so that it can give it again.
 */
export class SoundLine {
  #waiting: TimedPcm[] = [];
  #given: TimedPcm[] = [];
  #givenUntilUs: number = 0;
  /** Whether the next sound must be placed to the frame, rather than joined to what is before it. */
  #needsExactPlace: boolean = true;

  /** The time up to which sound has been given out. */
  get givenUntilUs(): number {
    return Math.round(this.#givenUntilUs);
  }

  /** The time up to which there is sound, given out or waiting. */
  get endTimeUs(): number {
    const last = this.#waiting.at(-1);
    return Math.round(Math.max(this.#givenUntilUs, last ? endTimeOf(last) : 0));
  }

  get hasWaitingSound(): boolean {
    return this.#waiting.length > 0;
  }

  /** Takes the next sound. Returns false if all of it is too early to be played. */
  push(pcm: TimedPcm): boolean {
    if (this.#needsExactPlace && frameNearest(pcm, this.#givenUntilUs) >= countFrames(pcm)) return false;
    this.#waiting.push(pcm);
    return true;
  }

  /** Gives out the piece that follows the last, if there is one. */
  next(): TimedPcm | undefined {
    const piece = this.#cutPiece();
    if (!piece) return undefined;
    this.#given.push(piece);
    this.#givenUntilUs = endTimeOf(piece);
    return piece;
  }

  /** Goes on from `timeUs`, with the sound that was given out from then on. */
  rewind(timeUs: number): void {
    const index = this.#given.findIndex((pcm) => endTimeOf(pcm) > timeUs);
    if (index < 0) return this.skipTo(timeUs);
    const first = this.#given[index]!;
    const again = this.#given.splice(index);
    const before = sliceFrames(first, 0, frameNearest(first, timeUs));
    if (before) this.#given.push(before);
    this.#waiting = again.concat(this.#waiting);
    this.#givenUntilUs = Math.max(timeUs, first.timeUs);
    this.#needsExactPlace = true;
  }

  /** Goes on from `timeUs`, with only the sound that is waiting. */
  skipTo(timeUs: number): void {
    this.#given = [];
    this.#waiting = this.#waiting.filter((pcm) => endTimeOf(pcm) > timeUs);
    this.#givenUntilUs = timeUs;
    this.#needsExactPlace = true;
  }

  /** Lets go of the sound that no rewind will ask for. */
  forgetBefore(timeUs: number): void {
    while (this.#given[0] && endTimeOf(this.#given[0]) < timeUs) this.#given.shift();
  }

  dropWaitingSound(): void {
    this.#waiting = [];
  }

  #cutPiece(): TimedPcm | undefined {
    for (let pcm = this.#waiting[0]; pcm; pcm = this.#waiting[0]) {
      const gapUs = pcm.timeUs - this.#givenUntilUs;
      if (gapUs > MAX_CLOSED_GAP_US || gapUs < -DISCONTINUITY_US) this.#needsExactPlace = true;
      const firstFrame = this.#needsExactPlace ? frameNearest(pcm, this.#givenUntilUs) : 0;
      if (firstFrame < 0) {
        const { sampleRate } = pcm;
        const silence = new Float32Array(Math.min(-firstFrame, Math.ceil(SILENCE_PIECE_SECONDS * sampleRate)));
        return { sampleRate, channels: pcm.channels.map(() => silence), timeUs: this.#givenUntilUs };
      }
      this.#waiting.shift();
      const rest = sliceFrames(pcm, firstFrame);
      if (!rest) continue;
      this.#needsExactPlace = false;
      return rest;
    }
    return undefined;
  }
}
