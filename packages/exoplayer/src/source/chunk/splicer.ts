import type { Format, Sample } from '@exoweb/common';
import type { SampleQueue } from '../sample-queue';

/** Encodings may round the time of one picture differently. */
const SAME_PICTURE_US: number = 2000;
/** The same for a packet of sound whose duration is not known. No codec's packets are under twice as long. */
const SAME_PACKET_US: number = 1200;
/** Among this many pictures, two in a row are also shown in a row. */
const STEP_COUNT: number = 8;

/** The pictures that a queue had when another encoding was joined to it: all up to `afterUs`, and those at `timesUs`. */
type HeldPictures = ReturnType<SampleQueue['getLastRun']>;

/**
 * Appends to a track's queue. After `begin`, the samples to come may overlap those held, and are joined to them so that
 * every moment is presented once. See the README in this folder.
 */
export class Splicer {
  readonly #queue: SampleQueue;
  #isSplicing: boolean = false;
  #replaces: boolean = false;
  /** Pictures since the last keyframe that the queue has already. Absent until a keyframe comes. */
  #overlap: { readonly sample: Sample; readonly format: Format }[] | undefined;
  /** Present from a join that overlaps until the new pictures have left the old ones behind. */
  #held: HeldPictures | undefined;
  /** After a cut, the time up to which the keyframe's leading pictures repeat old ones. */
  #cutUs: number = -Infinity;
  #lastUs: number | undefined;
  /** The latest pictures' durations, or else the distances between them, of which the least is about one picture's length. */
  #stepsUs: number[] = [];
  #isReordered: boolean = false;

  constructor(queue: SampleQueue) {
    this.#queue = queue;
  }

  /** Whether it drops pictures until a keyframe comes. */
  get needsKeyframe(): boolean {
    return this.#isSplicing ? !this.#overlap : this.#queue.largestTimeUs === undefined;
  }

  /** `replaces` lets new sound take the place of old that is unread. Pictures always do. */
  begin(replaces: boolean): void {
    this.#isSplicing = true;
    this.#replaces = replaces;
    this.#overlap = this.#held = undefined;
  }

  /** A little past the first picture that the queue lacks. The manifest has it loaded up to `loadedUs`. */
  findJoinLimitUs(loadedUs: number): number | undefined {
    const largestUs = this.#queue.largestTimeUs;
    if (largestUs === undefined) return undefined;
    const { afterUs, timesUs } = this.#queue.getLastRun();
    const stepsUs = [...this.#stepsUs, ...timesUs.map((timeUs) => timeUs - afterUs)];
    const frameUs = Math.min(...stepsUs.filter((stepUs) => stepUs > SAME_PICTURE_US));
    if (frameUs === Infinity) return Math.max(largestUs, loadedUs);
    const hasHoles = this.#isReordered && largestUs - afterUs > (timesUs.length + 0.5) * frameUs;
    return hasHoles ? afterUs + 1.5 * frameUs : Math.max(largestUs + 1.5 * frameUs, loadedUs);
  }

  append(sample: Sample, format: Format): void {
    if (format.type === 'video') return this.#appendPicture(sample, format);
    if (this.#isSplicing) {
      const isSound = format.type === 'audio';
      const sameUs = sample.timeUs - (isSound ? Math.max(SAME_PACKET_US, (sample.durationUs ?? 0) / 2) : 0);
      if (isSound && this.#replaces) this.#queue.truncate(sameUs);
      if (sameUs <= (this.#queue.largestTimeUs ?? -Infinity)) return;
    }
    this.#isSplicing = false;
    this.#queue.append(sample, format);
  }

  #appendPicture(sample: Sample, format: Format): void {
    const queue = this.#queue;
    if (!this.#isSplicing) return this.#write(sample, format);
    if (sample.isKeyframe) {
      const cutUs = sample.timeUs - SAME_PICTURE_US;
      if (queue.isCleanCut(cutUs) && queue.truncate(cutUs)) {
        this.#isSplicing = false;
        this.#overlap = this.#held = undefined;
        this.#write(sample, format);
        this.#cutUs = queue.getLastRun().afterUs + SAME_PICTURE_US;
        return;
      }
      this.#overlap = [];
    }
    const overlap = this.#overlap;
    if (!overlap) return;
    overlap.push({ sample, format });
    const held = (this.#held ??= queue.getLastRun());
    if (isAmong(sample, held)) return;
    this.#isSplicing = false;
    this.#overlap = undefined;
    for (const each of overlap) this.#write(each.sample, each.format);
  }

  #write(sample: Sample, format: Format): void {
    const { timeUs, isKeyframe } = sample;
    if (isKeyframe) this.#cutUs = -Infinity;
    // Leading pictures may refer to one that this encoding has not given, and nothing that follows refers to them.
    else if (timeUs <= this.#cutUs) return;
    if (isKeyframe && timeUs > (this.#queue.largestTimeUs ?? -Infinity) + SAME_PICTURE_US) this.#held = undefined;
    const stepUs = timeUs - (this.#lastUs ?? timeUs);
    if (this.#stepsUs.push(sample.durationUs ?? Math.abs(stepUs)) > STEP_COUNT) this.#stepsUs.shift();
    // A picture that is stored early shows it before any that it has skipped can.
    this.#isReordered ||= !isKeyframe && (stepUs < 0 || stepUs > 1.5 * (sample.durationUs || Infinity));
    this.#lastUs = timeUs;
    const held = this.#held;
    this.#queue.append(held && isAmong(sample, held) ? { ...sample, isDecodeOnly: true } : sample, format, !held);
  }
}

/** Loading can stop between a picture and those that are stored after it and shown before it. */
function isAmong({ timeUs }: Sample, { afterUs, timesUs }: HeldPictures): boolean {
  return timeUs <= afterUs + SAME_PICTURE_US || timesUs.some((heldUs) => Math.abs(heldUs - timeUs) <= SAME_PICTURE_US);
}
