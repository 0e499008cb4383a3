import { unlessMalformed } from '../../io/malformed';
import type { AudioSyntax } from './audio-syntax';
import type { FrameReader, FrameSink } from './frame-reader';
import { PayloadBuffer } from './payload-buffer';
import { PesTimes } from './pes-times';

const STORE_BYTES: number = 32 * 1024;

/** Cuts sound into packets. Each has the time of its PES packet if it is the first there, and else follows the last. */
export class AudioReader implements FrameReader {
  readonly #syntax: AudioSyntax;
  readonly #sink: FrameSink;
  /** Its `keepFrom` is where the next frame is looked for. */
  readonly #buffer: PayloadBuffer = new PayloadBuffer(STORE_BYTES);
  readonly #times: PesTimes = new PesTimes();
  /** Nothing can be done until the buffer reaches this. */
  #wanted: number = 0;
  #pesStart: number = 0;
  /** Whether a frame ended at `keepFrom`. */
  #isInStep: boolean = false;
  #nextUs: number | undefined;

  constructor(syntax: AudioSyntax, sink: FrameSink) {
    this.#syntax = syntax;
    this.#sink = sink;
  }

  startPes(timeUs: number | undefined): void {
    this.#pesStart = this.#buffer.end;
    this.#times.add(this.#pesStart, timeUs);
  }

  append(view: DataView, start: number, end: number): void {
    this.#buffer.append(view, start, end);
    if (this.#buffer.end >= this.#wanted) this.#readFrames(false);
  }

  endPes(): void {
    this.#readFrames(true);
  }

  pause(): void {
    this.#readFrames(true);
  }

  flush(): void {
    this.#readFrames(true);
    this.reset();
  }

  reset(): void {
    this.#buffer.keepFrom = this.#wanted = this.#buffer.end;
    this.#isInStep = false;
    this.#nextUs = undefined;
    this.#times.clear();
  }

  #readFrames(isAtBreak: boolean): void {
    const base = this.#buffer.keepFrom;
    const bytes = this.#buffer.view(base, this.#buffer.end);
    let at = 0;
    while (at < bytes.length) {
      const size = this.#measure(bytes, at, isAtBreak, this.#isInStep || base + at === this.#pesStart);
      if (size === undefined) break;
      if (at + size > bytes.length) {
        this.#wanted = base + at + size;
        break;
      }
      this.#isInStep = size > 0;
      if (size > 0) this.#emit(bytes.subarray(at, at + size), base + at);
      at = size > 0 ? at + size : bytes.indexOf(this.#syntax.syncByte, at + 1);
      if (at < 0) at = bytes.length;
    }
    this.#buffer.keepFrom = base + at;
  }

  /** Coded sound is full of bytes that look like a header, so one in an unlikely place needs another to follow it. */
  #measure(bytes: Uint8Array, at: number, isAtBreak: boolean, isLikely: boolean): number | undefined {
    const size = this.#syntax.measure(bytes, at, isAtBreak);
    if (!size || isLikely || at + size > bytes.length || (isAtBreak && at + size === bytes.length)) return size;
    const nextSize = this.#syntax.measure(bytes, at + size, isAtBreak);
    return nextSize && size;
  }

  #emit(frame: Uint8Array, offset: number): void {
    this.#nextUs = this.#times.take(offset) ?? this.#nextUs;
    const packets = unlessMalformed(() => this.#syntax.read(frame));
    if (!packets) this.#sink.damage('a frame cannot be read');
    // How long a frame that was not read lasts is not known.
    if (!packets?.length) this.#nextUs = undefined;
    if (!packets || this.#nextUs === undefined) return;
    for (const { data, format, frameCount, trimStartFrames = 0, trimEndFrames } of packets) {
      const frameUs = 1e6 / format.sampleRate!;
      const timeUs: number = this.#nextUs;
      const durationUs = frameCount * frameUs;
      this.#nextUs = timeUs + durationUs;
      const primingUs = trimStartFrames * frameUs;
      this.#sink.frame({ timeUs, durationUs, isKeyframe: true, data, format, trimEndFrames, primingUs });
    }
  }
}
