import type { Format } from '@exoweb/common';
import type { MpegAudioHeader } from '../codecs/mpeg-audio';
import type { ExtractorOutput, TrackOutput } from '../extractor';
import type { Frame } from './frame-reader';
import type { Opening } from './opening';
import type { StreamMap } from './stream-map';
import { TICKS_PER_SECOND, ticksOf, type Timing } from './timing';

/** Writes the one track, and keeps its format and the seek map's duration true to the frames. */
export class TrackWriter {
  readonly #output: ExtractorOutput;
  readonly #track: TrackOutput;
  readonly #timing: Timing;
  readonly #map: StreamMap;
  #format: Format;
  /** Where the frames are taken to end, and whether reading has shown it. */
  #endTicks: number | undefined;
  #isEndFound: boolean = false;

  constructor(output: ExtractorOutput, opening: Opening, map: StreamMap) {
    const { sampleRate, channelCount } = opening.frames[0].header;
    const bitrate = findBitrate(opening);
    this.#output = output;
    this.#timing = opening.timing;
    this.#map = map;
    // WebCodecs has one name for MPEG audio, and the frames tell the decoder their layer.
    this.#format = { type: 'audio', codec: 'mp3', sampleRate, channelCount, ...(bitrate && { bitrate }) };
    this.#track = output.addTrack(this.#format);
    output.endTracks();
    if (Object.keys(opening.metadata).length > 0) output.metadata(opening.metadata);
    this.#setEnd(map.estimateTicks());
  }

  /** Writes a frame that starts at `ticks`. `paddedEnd` is where the padding ends, if not where the file says. */
  write(frame: Frame, ticks: number, paddedEnd?: number): void {
    const reached = { position: frame.position + frame.data.length, ticks: ticks + ticksOf(frame.header) };
    // Playback stops at the duration, so it has to stay ahead of the samples.
    if (reached.ticks > (this.#endTicks ?? Infinity)) this.#setEnd(this.#map.estimateTicks(reached));
    this.#setFormat(frame.header);
    this.#track.sample(this.#timing.toSample(frame, ticks, paddedEnd));
  }

  /** Says that the last frame ends at `ticks`. */
  finish(ticks: number, paddedEnd?: number): void {
    if (this.#isEndFound && ticks === this.#endTicks) return;
    this.#isEndFound = true;
    this.#setEnd(ticks, paddedEnd);
  }

  #setFormat({ sampleRate, channelCount }: MpegAudioHeader): void {
    if (sampleRate === this.#format.sampleRate && channelCount === this.#format.channelCount) return;
    this.#format = { ...this.#format, sampleRate, channelCount };
    this.#track.format(this.#format);
  }

  #setEnd(ticks: number | undefined, paddedEnd?: number): void {
    this.#endTicks = ticks;
    this.#output.seekMap({
      durationUs: ticks === undefined ? undefined : this.#timing.toDurationUs(ticks, paddedEnd),
      isSeekable: ticks !== undefined,
      // Every frame is a keyframe, so any time is a point.
      getSeekPoints: (timeUs) => ({
        before: { timeUs, position: this.#map.plan(this.#timing.toTicks(timeUs)).position },
      }),
    });
  }
}

function findBitrate({ summary, timing, frames }: Opening): number | undefined {
  const [{ header, position }] = frames;
  const isConstant = summary?.isConstantBitrate ?? frames.every((frame) => frame.header.bitrate === header.bitrate);
  if (isConstant) return header.bitrate;
  if (!timing.statedTicks || summary?.end === undefined || summary.end <= position) return undefined;
  return Math.round((8 * (summary.end - position) * TICKS_PER_SECOND) / timing.statedTicks);
}
