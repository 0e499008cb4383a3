import type { PlayerSettings } from '@exoweb/common';
import type { AudioChunk, AudioProcessor } from '../audio-processor';
import { Resampler } from '../resampler';
import { InputTimes } from './input-times';
import { TimeStretcher } from './time-stretcher';

type Channels = readonly Float32Array[];

/** Sound of one format, from a reset or a drain on. */
interface Run {
  readonly times: InputTimes;
  readonly stretcher: TimeStretcher | undefined;
  outputFrames: number;
}

interface Fraction {
  readonly numerator: number;
  readonly denominator: number;
}

const MIN_FACTOR = 0.25;
const MAX_FACTOR = 4;
/** Half a cent, which nobody hears. */
const PITCH_TOLERANCE = 0.0003;

/**
 * Plays sound at the speed and the pitch of `playbackParameters`, each from 0.25 to 4 and neither affecting the other.
 * At 1 and 1 it passes chunks on untouched.
 */
export class SpeedPitchProcessor implements AudioProcessor {
  #speed: number = 1;
  #pitch: Fraction = { numerator: 1, denominator: 1 };
  /** Made for the first sound, and kept until the pitch changes, as its table takes time to work out. */
  #resampler: Resampler | undefined;
  #run: Run | undefined;

  /** Throws a RangeError for a speed or a pitch that is out of range. */
  reset({ playbackParameters: { speed, pitch } }: PlayerSettings): void {
    if (![speed, pitch].every((factor) => factor >= MIN_FACTOR && factor <= MAX_FACTOR)) {
      throw new RangeError(`speed and pitch must be from ${MIN_FACTOR} to ${MAX_FACTOR}, not ${speed} and ${pitch}`);
    }
    const fraction = simplestFractionNear(pitch);
    if (valueOf(fraction) === valueOf(this.#pitch)) this.#resampler?.reset();
    else this.#resampler = undefined;
    this.#pitch = fraction;
    // Resampling alone changes both alike, with no splices.
    this.#speed = speed === pitch ? valueOf(fraction) : speed;
    this.#run = undefined;
  }

  process(chunk: AudioChunk): readonly AudioChunk[] {
    if (this.#speed === 1 && valueOf(this.#pitch) === 1) return [chunk];
    if (!chunk.channels[0]?.length) return [];
    const earlier = this.#run?.times.accepts(chunk) ? [] : this.drain();
    const run = (this.#run ??= this.#startRun(chunk));
    run.times.add(chunk);
    return [...earlier, ...this.#resample(run, run.stretcher?.process(chunk.channels) ?? [chunk.channels])];
  }

  drain(): readonly AudioChunk[] {
    const run = this.#run;
    if (!run) return [];
    this.#run = undefined;
    return [...this.#resample(run, run.stretcher?.drain() ?? []), ...this.#stamp(run, this.#resampler?.drain() ?? [])];
  }

  #startRun(chunk: AudioChunk): Run {
    const ratio = this.#speed / valueOf(this.#pitch);
    const stretcher = ratio === 1 ? undefined : new TimeStretcher(chunk.sampleRate, chunk.channels.length, ratio);
    return { times: new InputTimes(chunk), stretcher, outputFrames: 0 };
  }

  #resample(run: Run, pieces: readonly Channels[]): AudioChunk[] {
    const resampler = (this.#resampler ??= new Resampler(this.#pitch.numerator, this.#pitch.denominator));
    return pieces.flatMap((piece) => this.#stamp(run, resampler.process(piece)));
  }

  #stamp(run: Run, channels: Channels): AudioChunk[] {
    const start = run.outputFrames * this.#speed;
    run.outputFrames += channels[0]?.length ?? 0;
    return run.times.stamp(channels, start, this.#speed);
  }
}

/** The resampler's table has a row for each unit of the denominator. */
function simplestFractionNear(value: number): Fraction {
  for (let denominator = 1; ; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(numerator / denominator - value) <= PITCH_TOLERANCE * value) return { numerator, denominator };
  }
}

function valueOf({ numerator, denominator }: Fraction): number {
  return numerator / denominator;
}
