import type { CodedPicture } from '../../codecs/nal-syntax';

const DEFAULT_FRAME_US: number = 40_000;

/** Works out the time of a picture that has no timestamp, from its place in the order of showing. */
export class PictureTimer {
  #last: { readonly timeUs: number; readonly order: number } | undefined;
  #latestUs: number = -Infinity;
  /** For streams that do not state their rate. */
  #seenFrameUs: number = DEFAULT_FRAME_US;
  #stamped: { readonly timeUs: number; framesSince: number } | undefined;

  /** Takes each picture in decode order. `undefined` until one has had a timestamp. */
  timeOf({ sequence, isIdr, order, orderRange }: CodedPicture, stampUs: number | undefined): number | undefined {
    const last = this.#last;
    const isOrdered = last !== undefined && !isIdr && orderRange > 0;
    const gap = order - (last?.order ?? 0);
    const frames = isOrdered ? gap - Math.round(gap / orderRange) * orderRange || 1 : 1;
    const stamped = this.#stamped;
    if (stamped) stamped.framesSince += frames;
    let timeUs = stampUs;
    if (timeUs !== undefined) {
      const frameUs = stamped && (isOrdered || orderRange === 0) ? (timeUs - stamped.timeUs) / stamped.framesSince : 0;
      if (frameUs > 0 && frameUs <= 1e6) this.#seenFrameUs = frameUs;
      this.#stamped = { timeUs, framesSince: 0 };
    } else if (last) {
      timeUs = (isOrdered ? last.timeUs : this.#latestUs) + frames * (sequence.frameDurationUs ?? this.#seenFrameUs);
    } else {
      return undefined;
    }
    this.#last = { timeUs, order };
    this.#latestUs = isIdr ? timeUs : Math.max(this.#latestUs, timeUs);
    return timeUs;
  }

  reset(): void {
    this.#last = this.#stamped = undefined;
    this.#latestUs = -Infinity;
  }
}
