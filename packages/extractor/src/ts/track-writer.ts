import type { Format, Sample } from '@exoweb/common';
import type { ExtractorOutput, TrackOutput } from '../extractor';
import { isPlayable } from './stream-types';
import type { ElementaryStream } from './streams/elementary-stream';
import type { Frame } from './streams/frame-reader';

/** How much of the other streams to read while waiting for one that has had no packet. */
const SILENT_WAIT_US: number = 1_000_000;
/** The same for one that has had packets, and so is likely to be on its way to a keyframe. */
const KEYFRAME_WAIT_US: number = 12_000_000;

/** Whether it is time to stop waiting for more tracks, after `readUs` of sound or picture. */
export function areTracksKnown(streams: readonly ElementaryStream[], readUs: number): boolean {
  const isSettled = ({ entry, format, isListed, isScrambled, hasPackets }: ElementaryStream): boolean =>
    !!format ||
    !isListed ||
    isScrambled ||
    readUs >= (hasPackets && isPlayable(entry) ? KEYFRAME_WAIT_US : SILENT_WAIT_US);
  const awaited = streams.filter(({ entry, isListed }) => isListed && isPlayable(entry));
  return awaited.every(isSettled) && (awaited.length === 0 || awaited.some(({ format }) => format));
}

/** Writes streams to an ExtractorOutput as tracks. */
export class TrackWriter {
  readonly #output: ExtractorOutput;
  readonly #tracks: Map<ElementaryStream, { readonly output: TrackOutput; format: Format }> = new Map();

  constructor(output: ExtractorOutput) {
    this.#output = output;
  }

  /** Declares the stream's track, if it has a format and has not been declared. */
  declare(stream: ElementaryStream, format: Format | undefined = stream.format): void {
    if (format && !this.#tracks.has(stream))
      this.#tracks.set(stream, { output: this.#output.addTrack(format), format });
  }

  /** Writes a frame whose full format is `format`. `originUs` is the time that becomes zero. */
  write(stream: ElementaryStream, frame: Frame, format: Format, originUs: number): void {
    this.declare(stream, format);
    const track = this.#tracks.get(stream)!;
    if (format !== track.format) track.output.format((track.format = format));
    const { isKeyframe, data, durationUs, trimEndFrames, documentTimeUs } = frame;
    const startUs = frame.timeUs - originUs;
    // Adding zero clears a negative zero.
    const timeUs = Math.round(startUs) + 0;
    const sample: { -readonly [Key in keyof Sample]: Sample[Key] } = { timeUs, isKeyframe, data };
    if (durationUs !== undefined) sample.durationUs = Math.round(startUs + durationUs) - timeUs;
    if (trimEndFrames) sample.trimEndFrames = trimEndFrames;
    if (documentTimeUs !== undefined) sample.documentTimeUs = Math.round(documentTimeUs);
    track.output.sample(sample);
  }
}
