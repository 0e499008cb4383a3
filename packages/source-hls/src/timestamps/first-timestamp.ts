import type { Sample, TrackType } from '@exoweb/common';

/** Among this many pictures is the first to be shown. */
const REORDERED_COUNT: number = 8;

/** The timestamp that belongs at the start of a chunk. */
export interface Opening {
  readonly mediaUs: number;
  /** Whether it is that of a keyframe with which the chunk starts, so that it can be relied on to the frame. */
  readonly isExact: boolean;
}

/** Finds the timestamp of a chunk's first picture, or else its first sound, as early as can be. */
export class FirstTimestamp {
  readonly #picturesUs: number[] = [];
  #startsOnKeyframe: boolean = false;
  #soundUs: number | undefined;
  #textUs: number | undefined;
  #hasVideo: boolean = false;
  #areTracksKnown: boolean = false;

  onTrack(type: TrackType): void {
    this.#hasVideo ||= type === 'video';
  }

  onTracksKnown(): void {
    this.#areTracksKnown = true;
  }

  /** Takes the timestamp of a picture, even of one that cannot be decoded and will give no sample. */
  onPicture(mediaUs: number): void {
    const picturesUs = this.#picturesUs;
    if (picturesUs.length < REORDERED_COUNT && !picturesUs.includes(mediaUs)) picturesUs.push(mediaUs);
  }

  onSample(type: TrackType, { timeUs, isKeyframe }: Sample): void {
    if (type === 'video') this.onPicture(timeUs);
    if (type === 'video' && isKeyframe && timeUs === this.#picturesUs[0]) this.#startsOnKeyframe = true;
    if (type === 'audio') this.#soundUs ??= timeUs;
    if (type === 'text') this.#textUs ??= timeUs;
  }

  /** `undefined` if that takes more of the chunk, or the chunk is over and had nothing to go by. */
  find(isOver: boolean): Opening | undefined {
    const picturesUs = this.#picturesUs;
    if (this.#startsOnKeyframe) return openingAt(picturesUs[0], true);
    if (picturesUs.length >= (isOver ? 1 : REORDERED_COUNT)) return openingAt(Math.min(...picturesUs), false);
    const lacksVideo = this.#areTracksKnown && !this.#hasVideo;
    return isOver || lacksVideo ? openingAt(this.#soundUs ?? this.#textUs, false) : undefined;
  }
}

/** What an edit list puts before zero only primes the decoder. */
function openingAt(mediaUs: number | undefined, isExact: boolean): Opening | undefined {
  return mediaUs === undefined ? undefined : { mediaUs: Math.max(0, mediaUs), isExact };
}
