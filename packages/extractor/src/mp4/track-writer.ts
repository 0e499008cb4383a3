import type { Format, Protection } from '@exoweb/common';
import type { ExtractorOutput, TrackOutput } from '../extractor';
import { malformed } from '../io/malformed';
import type { Track } from './movie';
import type { SampleDescription } from './sample-description';
import type { SampleInfo, SampleList } from './sample-list';
import type { Lane } from './sample-reader';
import type { TrackTiming } from './track-timing';

type Systems = NonNullable<Protection['systems']>;

/** Declares one track, and writes its samples with the format of each. */
export class TrackWriter {
  readonly timing: TrackTiming;
  readonly #track: Track;
  readonly #output: TrackOutput;
  readonly #measured: Pick<Format, 'frameRate'>;
  #description: SampleDescription;
  /** Those of the current fragment. */
  #systems: Systems = [];
  #hasNewSystems: boolean = false;
  #needsKeyframe: boolean = false;
  #isEnded: boolean = false;

  /** `firstSamples` are the first that the track has, if any are known yet. */
  constructor(
    output: Pick<ExtractorOutput, 'addTrack'>,
    track: Track,
    timing: TrackTiming,
    firstSamples: SampleList | undefined,
  ) {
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

  /** Takes the `pssh` boxes of the fragment that comes next. Each stands in for the movie's of the same system. */
  setSystems(systems: Systems): void {
    const old = this.#systems;
    this.#systems = systems;
    this.#hasNewSystems ||= old.length !== systems.length || systems.some(({ data }, i) => !isSame(data, old[i]!.data));
  }

  /** Makes the lane that writes `samples`. Of text, it has those worth reading from `fromUs`. */
  openLane(samples: Generator<SampleInfo, void>, end: Lane['end'], fromUs: number = -Infinity): Lane {
    const { type, isSparse } = this.#track;
    return {
      priority: isSparse ? 'sparse' : 'main',
      samples: type === 'video' || type === 'audio' ? samples : this.worthReading(samples, fromUs),
      toUs: (time) => this.timing.toUs(time),
      write: (info, data) => this.write(info, data),
      end,
    };
  }

  /** Leaves out text that is empty, or over by `fromUs`. */
  *worthReading(samples: Iterable<SampleInfo>, fromUs: number): Generator<SampleInfo, void> {
    for (const info of samples) {
      const { emptySize } = this.#descriptionAt(info.descriptionIndex);
      if (emptySize && (info.size <= emptySize || info.duration <= 0)) continue;
      if (this.timing.toUs(info.time) >= fromUs || this.timing.toUs(info.time + info.duration) > fromUs) yield info;
    }
  }

  write(info: SampleInfo, data: Uint8Array): void {
    this.#needsKeyframe &&= !info.isSync;
    if (this.#needsKeyframe || this.#isEnded) return;
    const description = this.#descriptionAt(info.descriptionIndex);
    const sample = this.timing.toSample(info, data, description);
    if (!sample) return;
    if (description !== this.#description || (this.#hasNewSystems && description.key)) {
      this.#hasNewSystems = false;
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
    const format = { ...this.#measured, ...this.#description.format };
    const { protection } = format;
    const own = this.#systems;
    if (!protection || own.length === 0) return format;
    const ids = new Set(own.map(({ systemId }) => systemId));
    const others = protection.systems?.filter(({ systemId }) => !ids.has(systemId)) ?? [];
    return { ...format, protection: { ...protection, systems: [...own, ...others] } };
  }

  #descriptionAt(index: number): SampleDescription {
    const { descriptions, id } = this.#track;
    // With one description there is no doubt, whatever number the writer gave it.
    const description = descriptions[descriptions.length === 1 ? 0 : index];
    if (!description) throw malformed(`a sample of track ${id} refers to a description that does not exist`);
    return description;
  }
}

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

// For a track whose samples are all in fragments. The first sample's duration is often stretched to align the tracks.
function measureFrameRate(list: SampleList, timescale: number): Pick<Format, 'frameRate'> {
  const samples = list.from(0);
  const durations = Array.from({ length: 31 }, () => samples.next().value?.duration ?? 0).filter((ticks) => ticks > 0);
  if (durations.length > 1) durations.shift();
  const total = durations.reduce((sum, ticks) => sum + ticks, 0);
  return total > 0 ? { frameRate: (durations.length * timescale) / total } : {};
}
