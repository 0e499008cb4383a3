import type { ClockReading, TapSnapshot } from './probes/audio-tap';

/** Every sample that reached one AudioContext's destination while it was running, silence included. */
export class AudioRecording {
  /** The context's sample rate, which need not be the media's. */
  readonly sampleRate: number;
  /** The samples of each of the destination's channels. Both are empty if a stereo context never ran. */
  readonly channels: readonly Float32Array[];
  readonly #firstFrame: number;
  readonly #clock: readonly ClockReading[];

  constructor(snapshot: TapSnapshot) {
    this.sampleRate = snapshot.sampleRate;
    this.channels = snapshot.channels.map(
      (text) => new Float32Array(new Uint8Array(Buffer.from(text, 'base64')).buffer),
    );
    this.#firstFrame = snapshot.firstFrame;
    this.#clock = snapshot.clock;
  }

  /** The first channel. */
  get samples(): Float32Array {
    return this.channels[0] ?? new Float32Array();
  }

  /** When the sample at an index left the output device, on the page's performance clock like a frame's `timeMs`. */
  timeMsOf(index: number): number {
    const contextMs = ((this.#firstFrame + index) * 1000) / this.sampleRate;
    // The two clocks part whenever the context is suspended or starved, so only nearby readings count.
    const offsets = this.#clock
      .toSorted((a, b) => Math.abs(a.contextMs - contextMs) - Math.abs(b.contextMs - contextMs))
      .slice(0, 5)
      .map((reading) => reading.performanceMs - reading.contextMs)
      .sort((a, b) => a - b);
    const offsetMs = offsets[offsets.length >> 1];
    if (offsetMs === undefined) throw new Error('The AudioContext never ran');
    return contextMs + offsetMs;
  }
}
