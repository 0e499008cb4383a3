import type { Format } from '@exoweb/common';
import type { ExtractorOutput, TrackOutput } from '../extractor';
import { malformed } from '../io/malformed';
import type { Track } from './movie';
import type { SampleDescription } from './sample-description';
import type { SampleInfo, SampleList } from './sample-list';
import type { TrackTiming } from './track-timing';

/** Declares one track, and writes its samples with the format of each. */
export class TrackWriter {
  readonly timing: TrackTiming;
  readonly #track: Track;
  readonly #output: TrackOutput;
  readonly #measured: Pick<Format, 'frameRate'>;
  #description: SampleDescription;
  #needsKeyframe: boolean = false;
  #isEnded: boolean = false;

  /** `firstSamples` are the first that the track has, if any are known yet. */
  constructor(output: ExtractorOutput, track: Track, timing: TrackTiming, firstSamples: SampleList | undefined) {
    this.timing = timing;
    this.#track = track;
    this.#measured = track.type === 'video' && firstSamples ? measureFrameRate(firstSamples, track.timescale) : {};
    this.#description = this.#descriptionAt(firstSamples?.from(0).next().value?.descriptionIndex ?? 0);
    this.#output = output.addTrack(this.#format());
  }

  /** Says that the next sample does not follow the last. Samples are then dropped up to a keyframe. */
  restart(): void {
    this.#needsKeyframe = true;
    this.#isEnded = false;
  }

  write(info: SampleInfo, data: Uint8Array): void {
    this.#needsKeyframe &&= !info.isSync;
    if (this.#needsKeyframe || this.#isEnded) return;
    const description = this.#descriptionAt(info.descriptionIndex);
    const sample = this.timing.toSample(info, data, description);
    if (!sample) return;
    if (description !== this.#description) {
      this.#description = description;
      this.#output.format(this.#format());
    }
    this.#output.sample(sample);
  }

  /** Ends the track until the next restart. */
  end(): void {
    if (!this.#isEnded) this.#output.end();
    this.#isEnded = true;
  }

  #format(): Format {
    return { ...this.#measured, ...this.#description.format };
  }

  #descriptionAt(index: number): SampleDescription {
    const { descriptions, id } = this.#track;
    // With one description there is no doubt, whatever number the writer gave it.
    const description = descriptions[descriptions.length === 1 ? 0 : index];
    if (!description) throw malformed(`a sample of track ${id} refers to a description that does not exist`);
    return description;
  }
}

// For a track whose samples are all in fragments. The first sample's duration is often stretched to align the tracks.
function measureFrameRate(list: SampleList, timescale: number): Pick<Format, 'frameRate'> {
  const samples = list.from(0);
  const durations = Array.from({ length: 31 }, () => samples.next().value?.duration ?? 0).filter((ticks) => ticks > 0);
  if (durations.length > 1) durations.shift();
  const total = durations.reduce((sum, ticks) => sum + ticks, 0);
  return total > 0 ? { frameRate: (durations.length * timescale) / total } : {};
}
