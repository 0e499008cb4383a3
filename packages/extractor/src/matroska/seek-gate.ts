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
const MIN_PRUNE_BYTES: number = 1024 * 1024;
const SUBTITLE_OVERHEAD_BYTES: number = 256;

/**
 * Holds samples back after a seek until the keyframe to decode from is certain, keeping for each track only what it
 * needs from there. So a long scan emits nothing that it passes, and a wrong cue emits nothing at all.
 */
export class SeekGate {
  readonly #options: SeekGateOptions;
  readonly #held: Map<GatedTrack, { samples: Sample[]; bytes: number }> = new Map();
  /** Subtitles, which say nothing of how far reading has come, and may last from long before the keyframe. */
  #subtitles: { readonly track: GatedTrack; readonly sample: Sample }[] = [];
  #subtitleBytes: number = 0;
  #state: 'holding' | 'open' | 'missed' = 'holding';
  /** Of the leader's latest keyframe at or before the target. */
  #keyframeUs: number = -Infinity;
  #pruneAtBytes: number = MIN_PRUNE_BYTES;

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
    if (isLeadingKeyframe && timeUs <= targetUs) this.#keyframeUs = timeUs;
    const isPastTarget = timeUs > targetUs + (track === leader ? 0 : MAX_SKEW_US);
    if (isPastTarget || (isLeadingKeyframe && timeUs >= keyframeUs) || held.bytes > MAX_HELD_BYTES) this.settle();
  }

  /** Emits, holds or drops the next subtitle. Those that are over by the keyframe are dropped. */
  offerSubtitle(track: GatedTrack, sample: Sample): void {
    if (this.#state === 'open') track.output.sample(sample);
    if (this.#state !== 'holding') return;
    this.#subtitles.push({ track, sample });
    this.#subtitleBytes += sample.data.length + SUBTITLE_OVERHEAD_BYTES;
    if (this.#subtitleBytes < this.#pruneAtBytes) return;
    this.#pruneSubtitles();
    this.#pruneAtBytes = 2 * this.#subtitleBytes + MIN_PRUNE_BYTES;
    if (this.#subtitleBytes > MAX_HELD_BYTES) this.settle();
  }

  /** Stops waiting, as at the end of the input: emits what is held, unless the keyframe was missed. */
  settle(): void {
    if (this.#state !== 'holding') return;
    this.#state = this.#options.mayMiss && this.#keyframeUs === -Infinity ? 'missed' : 'open';
    if (this.#state === 'open') {
      this.#pruneSubtitles();
      for (const { track, sample } of this.#subtitles) track.output.sample(sample);
      for (const [{ output }, { samples }] of this.#held) for (const sample of samples) output.sample(sample);
    }
    this.#held.clear();
    this.#subtitles = [];
  }

  #pruneSubtitles(): void {
    // One with no duration stays up until the next of its track.
    const lastStarted = new Map<GatedTrack, Sample>();
    for (const { track, sample } of this.#subtitles)
      if (sample.timeUs <= this.#keyframeUs) lastStarted.set(track, sample);
    this.#subtitles = this.#subtitles.filter(({ track, sample }) =>
      sample.durationUs === undefined
        ? sample.timeUs > this.#keyframeUs || sample === lastStarted.get(track)
        : sample.timeUs + sample.durationUs > this.#keyframeUs,
    );
    this.#subtitleBytes = this.#subtitles.reduce(
      (sum, { sample }) => sum + sample.data.length + SUBTITLE_OVERHEAD_BYTES,
      0,
    );
  }
}
