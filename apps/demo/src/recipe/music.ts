import { seededRandom } from './random';

export const SAMPLE_RATE: number = 48_000;

/** A piece in bars of four seconds. Pitches are MIDI note numbers. */
export interface Score {
  /** For each bar, the bass and then four notes of its chord. */
  readonly chords: readonly (readonly number[])[];
  /** Which of those notes is plucked on each of a bar's even steps. */
  readonly pattern: readonly number[];
  /** For each bar, a note for each second. Zero is a rest. */
  readonly melody: readonly (readonly number[])[];
}

interface Voice {
  /** The strengths of the harmonics. */
  readonly partials: readonly number[];
  readonly attackSeconds: number;
  /** How fast the fundamental dies away, for each second. Higher partials go sooner. */
  readonly decay: number;
  readonly seconds: number;
}

const BAR_SECONDS: number = 4;
const PAD: Voice = { partials: [1, 0.35, 0.16, 0.06], attackSeconds: 1.2, decay: 0.03, seconds: 5.4 };
const BASS: Voice = { partials: [1, 0.4, 0.1], attackSeconds: 0.04, decay: 0.3, seconds: 4.4 };
const HARP: Voice = { partials: [1, 0.45, 0.2, 0.1, 0.04], attackSeconds: 0.004, decay: 2.6, seconds: 2 };
const BELL: Voice = { partials: [1, 0.2, 0.04, 0.12], attackSeconds: 0.006, decay: 1.1, seconds: 3.6 };

/** Plays a score on a pad, a bass, a harp and a bell, in a hall. Returns interleaved stereo. */
export function perform({ chords, pattern, melody }: Score): Float32Array {
  const sound = new Float32Array(chords.length * BAR_SECONDS * SAMPLE_RATE * 2);
  const random = seededRandom(1);
  chords.forEach(([bass, ...notes], bar) => {
    const start = bar * BAR_SECONDS;
    play(sound, BASS, bass!, start, 0.2, 0.5);
    // Two pads a little out of tune with each other sound wide and alive.
    for (const note of notes)
      for (const side of [0, 1]) play(sound, PAD, note + side * 0.1 - 0.05, start, 0.03, 0.1 + 0.8 * side);
    const steps = bar === chords.length - 1 ? pattern.slice(0, pattern.length / 2 - 1) : pattern;
    steps.forEach((index, step) => {
      const time = start + (step * BAR_SECONDS) / pattern.length + random() * 0.008;
      play(sound, HARP, notes[index % 4]! + 12 * (index >> 2), time, 0.08 + 0.04 * random(), 0.25 + index * 0.07);
    });
    melody[bar]?.forEach((note, beat) => note && play(sound, BELL, note, start + beat, 0.17, 0.5));
  });
  const wet = reverberate(sound);
  const peak = wet.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return wet.map((sample, index) => (sample * 0.7 * Math.min(1, (wet.length - index) / (4 * SAMPLE_RATE))) / peak);
}

function play(sound: Float32Array, voice: Voice, note: number, startSeconds: number, gain: number, pan: number): void {
  const first = Math.round(startSeconds * SAMPLE_RATE);
  const length = Math.min(voice.seconds * SAMPLE_RATE, sound.length / 2 - first);
  const radians = (2 * Math.PI * 440 * 2 ** ((note - 69) / 12)) / SAMPLE_RATE;
  const [left, right] = [Math.sqrt(1 - pan), Math.sqrt(pan)];
  voice.partials.forEach((strength, partial) => {
    const fade = Math.exp((-voice.decay * (1 + partial * 0.7)) / SAMPLE_RATE);
    for (let index = 0, level = strength * gain; index < length; index++, level *= fade) {
      const seconds = index / SAMPLE_RATE;
      const envelope = Math.min(1, seconds / voice.attackSeconds, (voice.seconds - seconds) / 1.2);
      const sample = Math.sin(radians * (partial + 1) * index) * level * envelope;
      sound[2 * (first + index)]! += sample * left;
      sound[2 * (first + index) + 1]! += sample * right;
    }
  });
}

/** Adds damped echoes at delays with no common factor. An odd delay crosses between the interleaved channels. */
function reverberate(dry: Float32Array): Float32Array {
  const wet = dry.slice();
  for (const delay of [4051, 4789, 5623, 6547, 7919, 9973, 12_007, 15_013]) {
    const echo = new Float32Array(dry.length);
    const feedback = 0.001 ** (delay / 2 / SAMPLE_RATE / 2.8);
    for (let index = delay; index < dry.length; index++) {
      echo[index] = 0.6 * feedback * (dry[index - delay]! + echo[index - delay]!) + 0.4 * echo[index - 2]!;
      wet[index]! += echo[index]! * 0.11;
    }
  }
  return wet;
}
