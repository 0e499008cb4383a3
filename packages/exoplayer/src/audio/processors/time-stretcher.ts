import { findMatch, READ_MARGIN, readFrames } from './alignment';
import { crossfade } from './crossfade';
import { FrameBuffer } from './frame-buffer';
import { OnsetDetector } from './onset-detector';

type Channels = readonly Float32Array[];

const HOP_SECONDS = 0.015;
/** Fast speech keeps more of each sound when it is cut finer. */
const FAST_HOP_SECONDS = 0.01;
const FAST_RATIO = 1.75;
/** Wide enough to find a match for 50 Hz. */
const SEARCH_SECONDS = 0.021;
const COARSE_RATE = 8000;
const ONSET_BLOCK_SECONDS = 0.0025;
/** How much after an onset is never repeated. */
const ATTACK_SECONDS = 0.0075;

/**
 * Changes the length of one run of sound and keeps its pitch, by waveform-similarity overlap-add. Output frame `n` is
 * the sound near input frame `n * ratio`, however the input is cut.
 */
export class TimeStretcher {
  readonly #ratio: number;
  readonly #hop: number;
  readonly #searchWidth: number;
  readonly #stride: number;
  readonly #onsetBlock: number;
  readonly #attack: number;
  readonly #input: FrameBuffer;
  readonly #detector: OnsetDetector;
  #outputFrames: number = 0;
  /** Where in the input the output would go on with no splice. It may have a fraction. */
  #position: number = 0;
  /** One hop of input from `position`. */
  #ahead: Channels | undefined;
  /** Whether the next hop holds the start or an onset, and so must be played as it is. */
  #isPinned: boolean = true;
  /** No splice goes back before this, which would play an onset again. */
  #floor: number;

  constructor(sampleRate: number, channelCount: number, ratio: number) {
    const toFrames = (seconds: number): number => Math.max(READ_MARGIN, Math.round(seconds * sampleRate));
    this.#ratio = ratio;
    this.#hop = toFrames(ratio < FAST_RATIO ? HOP_SECONDS : FAST_HOP_SECONDS);
    this.#searchWidth = toFrames(SEARCH_SECONDS);
    this.#stride = Math.ceil(sampleRate / COARSE_RATE);
    this.#onsetBlock = toFrames(ONSET_BLOCK_SECONDS);
    this.#floor = this.#attack = toFrames(ATTACK_SECONDS);
    this.#input = new FrameBuffer(channelCount);
    // There must be room to splice between two onsets, both in the input and in the output.
    const spacing = Math.max(this.#attack + this.#searchWidth + 2 * this.#hop, 4 * this.#hop * ratio);
    this.#detector = new OnsetDetector(this.#onsetBlock, spacing);
  }

  /** Returns the hops that can be made so far. */
  process(channels: Channels): Channels[] {
    this.#input.append(channels);
    this.#detector.scan(channels);
    const hops: Channels[] = [];
    while ((this.#outputFrames + 2 * this.#hop) * this.#ratio + this.#lookAhead <= this.#input.end) {
      hops.push(this.#makeHop(Infinity));
    }
    const earliest = Math.min(this.#position, this.#outputFrames * this.#ratio);
    this.#input.discardBefore(Math.floor(earliest) - this.#lookAhead);
    return hops;
  }

  /** Returns the rest, which brings the output to the input's length over the ratio. It ends the run. */
  drain(): Channels[] {
    const { end } = this.#input;
    const total = Math.round(end / this.#ratio);
    const silence = new Float32Array(this.#lookAhead);
    this.#input.append(this.#input.view(end, end).map(() => silence));
    const hops: Channels[] = [];
    for (let left; (left = total - this.#outputFrames) > 0;) {
      const latest = end - Math.min(left, 2 * this.#hop) - READ_MARGIN;
      const hop = this.#makeHop(Math.max(READ_MARGIN, latest));
      hops.push(left < this.#hop ? hop.map((channel) => channel.slice(0, left)) : hop);
    }
    return hops;
  }

  /** The furthest that a search, and the onsets that bear on it, can be from the nominal position. */
  get #lookAhead(): number {
    return 3 * this.#hop + this.#searchWidth + this.#attack + this.#onsetBlock + 2 * READ_MARGIN;
  }

  /** Fades from the sound that is playing into the first half of a segment, which starts no later than `latest`. */
  #makeHop(latest: number): Channels {
    const hop = this.#hop;
    const ahead = this.#ahead ?? readFrames(this.#input, 0, hop);
    const start = this.#chooseSegment(ahead, latest);
    const next = start === this.#position ? undefined : readFrames(this.#input, start, hop);
    this.#position = start + hop;
    this.#ahead = readFrames(this.#input, this.#position, hop);
    this.#outputFrames += hop;
    return next ? next.map((channel, index) => crossfade(ahead[index]!, channel)) : ahead;
  }

  #chooseSegment(ahead: Channels, latest: number): number {
    if (this.#isPinned) {
      this.#isPinned = false;
      return this.#position;
    }
    const hop = this.#hop;
    const onset = this.#detector.onsets[0] ?? Infinity;
    const framesToOnset = onset / this.#ratio - this.#outputFrames;
    if (framesToOnset < 2 * hop && onset <= latest) {
      // In the segment's second half the onset is clear of the fade, and is heard once, whole and on time.
      this.#detector.onsets.shift();
      this.#isPinned = true;
      this.#floor = onset + this.#attack;
      return this.#search(ahead, onset - 2 * hop + this.#onsetBlock, onset - hop, onset - framesToOnset);
    }
    const nominal = (this.#outputFrames + hop) * this.#ratio - hop;
    const ceiling = Math.min(onset <= latest ? onset - 2 * hop : Infinity, latest);
    const earliest = Math.max(Math.round(nominal - this.#searchWidth / 2), this.#floor);
    const last = Math.min(earliest + this.#searchWidth, ceiling);
    return this.#search(ahead, Math.max(READ_MARGIN, last - this.#searchWidth), last, nominal);
  }

  #search(ahead: Channels, first: number, last: number, preferred: number): number {
    if (this.#position >= first && this.#position <= last) return this.#position;
    const range = { first, last, preferred: Math.min(Math.max(preferred, first), last) };
    return findMatch(ahead, this.#input, range, this.#stride);
  }
}
