import type { FrameReading } from '@exoweb/fixtures/signal';
import { installAudioTaps, type AudioTap, type TapSnapshot } from './audio-tap';
import { FrameRecorder, watchStreamChanges, type RecordOptions, type ShownFrame } from './frame-recorder';
import './install-thread';
import { readScreenshot } from './read-pixels';
import type { Stall } from './thread-probe';

/** The page's half of `TestPage`, installed as the global `probes` before any other script runs. */
export class Probes {
  readonly #taps: readonly AudioTap[] = installAudioTaps();
  readonly #recorders: Map<string, FrameRecorder> = new Map();

  constructor() {
    watchStreamChanges(() => this.#recorders.forEach((recorder) => recorder.scan()));
  }

  /** See `TestPage.recordFrames`. */
  recordFrames(selector: string, options: RecordOptions = {}): void {
    this.#recorders.get(selector)?.stop();
    this.#recorders.set(selector, new FrameRecorder(find(selector), options));
  }

  /** See `TestPage.frames`. */
  frames(selector: string = '#stage'): readonly ShownFrame[] {
    return this.#recorder(selector).frames;
  }

  /** See `TestPage.stalls`. */
  stalls(selector: string): readonly Stall[] {
    return this.#recorder(selector).stalls;
  }

  /** Reads the frame in one element's part of a base64 PNG of the viewport. */
  readScreenshot(png: string, selector: string): Promise<FrameReading | undefined> {
    return readScreenshot(png, find(selector).getBoundingClientRect());
  }

  /** See `TestPage.audioContextStates`. */
  audioContextStates(): AudioContextState[] {
    return this.#taps.map((tap) => tap.context.state);
  }

  /** See `TestPage.audio`. */
  audio(contextIndex: number): Promise<TapSnapshot> {
    const tap = this.#taps.at(contextIndex);
    if (!tap) throw new Error(`The page has made ${this.#taps.length} AudioContexts`);
    return tap.snapshot();
  }

  /** The peak of what the newest AudioContext has just played. Unlike `audio`, it is cheap enough to poll. */
  audioPeak(durationMs: number): number {
    const tap = this.#taps.at(-1);
    if (!tap) throw new Error('The page has made no AudioContext');
    return tap.peak(durationMs);
  }

  #recorder(selector: string): FrameRecorder {
    const recorder = this.#recorders.get(selector);
    if (!recorder) throw new Error(`Call recordFrames('${selector}') first`);
    return recorder;
  }
}

declare global {
  interface Window {
    probes: Probes;
  }
}

function find(selector: string): Element {
  const element = document.querySelector(selector);
  if (!element) throw new Error(`No element matches ${selector}`);
  return element;
}

window.probes = new Probes();
