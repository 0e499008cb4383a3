import type { Format, Sample } from '@exoweb/common';
import type { SampleQueue } from '../sample-queue';

/** Encodings may round the time of one picture differently. */
const SAME_PICTURE_US: number = 2000;
/** The same for a packet of sound whose duration is not known. No codec's packets are under twice as long. */
const SAME_PACKET_US: number = 1200;

/**
 * Appends to a track's queue. After `begin`, the samples to come may overlap those held, and are joined to them so that
 * every moment is presented once. See the README in this folder.
 */
export class Splicer {
  readonly #queue: SampleQueue;
  #isSplicing: boolean = false;
  /** Pictures since the last keyframe that cover what the queue has. Absent until a keyframe comes. */
  #overlap: { readonly sample: Sample; readonly format: Format }[] | undefined;
  /** Pictures up to this time are in the queue already. */
  #hiddenUntilUs: number = -Infinity;

  constructor(queue: SampleQueue) {
    this.#queue = queue;
  }

  /** `isCut` says that the last chunk stopped part of the way. */
  begin(type: Format['type'], isCut: boolean): void {
    this.#isSplicing = true;
    this.#overlap = undefined;
    // Pictures that are shown before the latest one may not have come, and the new chunk has to give them.
    if (isCut && type === 'video') this.#queue.truncate(this.#queue.largestTimeUs ?? Infinity);
  }

  append(sample: Sample, format: Format): void {
    if (format.type === 'video') return this.#appendPicture(sample, format);
    const slackUs = format.type === 'audio' ? Math.max(SAME_PACKET_US, (sample.durationUs ?? 0) / 2) : 0;
    if (this.#isSplicing && sample.timeUs <= (this.#queue.largestTimeUs ?? -Infinity) + slackUs) return;
    this.#isSplicing = false;
    this.#queue.append(sample, format);
  }

  #appendPicture(sample: Sample, format: Format): void {
    const queue = this.#queue;
    if (!this.#isSplicing) {
      if (sample.isKeyframe) this.#hiddenUntilUs = -Infinity;
      return this.#write(sample, format);
    }
    if (sample.isKeyframe) {
      const cutUs = sample.timeUs - SAME_PICTURE_US;
      if (queue.isCleanCut(cutUs) && queue.truncate(cutUs)) {
        this.#isSplicing = false;
        this.#overlap = undefined;
        // The leading pictures of an open GOP refer to one that this encoding has not given.
        this.#hiddenUntilUs = queue.largestTimeUs ?? -Infinity;
        return queue.append(sample, format);
      }
      this.#overlap = [];
    }
    const overlap = this.#overlap;
    if (!overlap) return;
    overlap.push({ sample, format });
    const heldUntilUs = (queue.largestTimeUs ?? -Infinity) + SAME_PICTURE_US;
    if (sample.timeUs <= heldUntilUs) return;
    this.#isSplicing = false;
    this.#overlap = undefined;
    this.#hiddenUntilUs = heldUntilUs;
    for (const held of overlap) this.#write(held.sample, held.format);
  }

  #write(sample: Sample, format: Format): void {
    this.#queue.append(sample.timeUs <= this.#hiddenUntilUs ? { ...sample, isDecodeOnly: true } : sample, format);
  }
}
