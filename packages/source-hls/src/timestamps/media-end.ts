import type { Reader } from './anchors';
import type { MediaEnds } from './sample-timer';

/** Sound that outlasts the pictures by less than this is an encoder's padding. */
const PADDING_US: number = 100_000;

/** Works out where the media really ends, which the sum of a playlist's durations says only roughly. */
export class MediaEnd {
  readonly #onEnd: (endUs: number) => void;
  readonly #ends: Map<Reader, MediaEnds | undefined> = new Map();

  constructor(onEnd: (endUs: number) => void) {
    this.#onEnd = onEnd;
  }

  /** Adds an active stream, whose end is to be waited for. */
  join(reader: Reader): void {
    if (reader.rank < 2) this.#ends.set(reader, undefined);
  }

  leave(reader: Reader): void {
    this.#ends.delete(reader);
  }

  /** Takes what a stream has found in its last segment. */
  report(reader: Reader, ends: MediaEnds): void {
    if (!this.#ends.has(reader)) return;
    this.#ends.set(reader, ends);
    const all = [...this.#ends.values()];
    if (all.includes(undefined) || ![...this.#ends.keys()].some(({ rank }) => rank === 0)) return;
    const latest = (key: keyof MediaEnds): number => Math.max(...all.map((each) => each?.[key] ?? -Infinity));
    const [audioUs, videoUs] = [latest('audioUs'), latest('videoUs')];
    // The last picture is shown for a little less, rather than leave a silence before the next item.
    const isShort = audioUs > latest('lastPictureUs') && audioUs < videoUs;
    const endUs = isShort || audioUs > videoUs + PADDING_US ? audioUs : videoUs;
    if (endUs > 0) this.#onEnd(endUs);
  }
}
