import type { Sample } from '@exoweb/common';
import type { TrackOutput } from '../extractor';

/** A track as a SeekGate sees it. */
export interface GatedTrack {
  readonly output: TrackOutput;
  readonly preRollUs: number;
}

/** What a SeekGate waits for. */
export interface SeekGateOptions {
  readonly targetUs: number;
  /** The track whose keyframes are indexed. */
  readonly leader: GatedTrack;
  /** The time of the leader's keyframe to decode from, if that is known. */
  readonly keyframeUs: number | undefined;
  /** Whether reading may prove to have started too late. */
  readonly mayMiss: boolean;
}

// Tracks are stored roughly in step. Once another is this far past the target, the leader has ended or has a gap.
const MAX_SKEW_US: number = 2_000_000;
const MAX_HELD_BYTES: number = 32 * 1024 * 1024;

/**
 * Holds samples back after a seek until the keyframe to decode from is certain, keeping for each track only what it
 * needs from there. So a long scan emits nothing that it passes, and a wrong cue emits nothing at all.
 */
export class SeekGate {
  readonly #options: SeekGateOptions;
  readonly #held: Map<GatedTrack, { samples: Sample[]; bytes: number }> = new Map();
  #state: 'holding' | 'open' | 'missed' = 'holding';
  #hasKeyframe: boolean = false;

  constructor(options: SeekGateOptions) {
    this.#options = options;
  }

  /** Whether reading began after the keyframe. Nothing has been emitted, and nothing will be. */
  get hasMissed(): boolean {
    return this.#state === 'missed';
  }

  /** Emits, holds or drops the next sample. Each track must start with a keyframe. */
  offer(track: GatedTrack, sample: Sample): void {
    if (this.#state === 'open') track.output.sample(sample);
    if (this.#state !== 'holding') return;

    const { targetUs, leader, keyframeUs = Infinity } = this.#options;
    const { timeUs, isKeyframe } = sample;
    let held = this.#held.get(track);
    if (!held || (isKeyframe && timeUs <= targetUs - track.preRollUs)) {
      this.#held.set(track, (held = { samples: [], bytes: 0 }));
    }
    held.samples.push(sample);
    held.bytes += sample.data.length;

    const isLeadingKeyframe = track === leader && isKeyframe;
    if (isLeadingKeyframe && timeUs <= targetUs) this.#hasKeyframe = true;
    const isPastTarget = timeUs > targetUs + (track === leader ? 0 : MAX_SKEW_US);
    if (isPastTarget || (isLeadingKeyframe && timeUs >= keyframeUs) || held.bytes > MAX_HELD_BYTES) this.settle();
  }

  /** Stops waiting, as at the end of the input: emits what is held, unless the keyframe was missed. */
  settle(): void {
    if (this.#state !== 'holding') return;
    this.#state = this.#options.mayMiss && !this.#hasKeyframe ? 'missed' : 'open';
    if (this.#state === 'open') {
      for (const [{ output }, { samples }] of this.#held) for (const sample of samples) output.sample(sample);
    }
    this.#held.clear();
  }
}
