import type { Format } from '@exoweb/common';
import type { Extractor, ExtractorInput, ExtractorOutput, TrackOutput } from '../extractor';
import { DamageLog } from '../io/damage-log';
import { extractorOf } from '../io/generator-extractor';
import { InputWindow } from '../io/input-window';
import type { Waiting } from '../io/waiting-read';
import { FrameReader, type Frame } from './frame-reader';
import { TICKS_PER_SECOND, ticksOf, ticksToUs, type Framing } from './framing';
import { readOpening, type Opening } from './opening';
import type { StreamMap } from './stream-map';

/** How one run of reading, from the start or from a seek, is timed. */
interface Pass {
  /** The time of its first frame. */
  readonly ticks: number;
  /** Frames that end by this time are left out. */
  readonly fromTicks: number;
  readonly isExact: boolean;
}

/** Makes an extractor for a bare run of audio frames, in a file or an endless stream. */
export function createFrameExtractor(framing: Framing, output: ExtractorOutput, { length }: ExtractorInput): Extractor {
  const input = new InputWindow(length);
  let stream: FrameStream | undefined;
  function* open(): Waiting<void> {
    const opening = yield* readOpening(input, framing);
    stream = new FrameStream(input, framing, output, opening);
    yield* stream.read(opening.reader, [...opening.frames], { ticks: 0, fromTicks: 0, isExact: true });
  }
  return extractorOf(input, open(), (position, timeUs) => {
    if (!stream) throw new Error(`the ${framing.name} extractor cannot seek before it has given a seek map`);
    input.moveTo(position);
    return stream.readFrom(timeUs);
  });
}

/** Writes the tracks of an opened stream, and keeps the seek map's duration true to the frames. */
class FrameStream {
  readonly #input: InputWindow;
  readonly #framing: Framing;
  readonly #output: ExtractorOutput;
  readonly #damage: DamageLog;
  readonly #map: StreamMap;
  readonly #preRollTicks: number;
  readonly #audio: TrackOutput;
  #tags: TrackOutput | undefined;
  #format: Format;
  #endTicks: number | undefined;
  /** The offset at which the duration is next estimated afresh. */
  #reviewAt: number;

  constructor(input: InputWindow, framing: Framing, output: ExtractorOutput, { frames, map, metadata }: Opening) {
    const [{ header, data, end }] = frames;
    this.#input = input;
    this.#framing = framing;
    this.#output = output;
    this.#damage = new DamageLog(output);
    this.#map = map;
    this.#preRollTicks = ticksOf({ sampleCount: framing.preRollSamples, sampleRate: header.sampleRate });
    this.#reviewAt = 2 * (frames.at(-1)?.end ?? end);
    this.#format = framing.unpack(header, data).format;
    this.#audio = output.addTrack(this.#format);
    if (frames.some(({ tags }) => tags.length > 0)) this.#addTagTrack();
    output.endTracks();
    if (Object.keys(metadata).length > 0) output.metadata(metadata);
    this.#setEnd(map.projectEnd());
  }

  /** Reads what it takes to play from `timeUs`. */
  *readFrom(timeUs: number): Waiting<void> {
    const fromTicks = this.#findStart(timeUs);
    const { position, ticks, isExact } = this.#map.plan(fromTicks);
    const reader = new FrameReader(this.#input, this.#framing, position, isExact);
    if (isExact) return yield* this.read(reader, [], { ticks, fromTicks, isExact });
    const first = yield* reader.next();
    // Only tags or garbage are left. An empty pass makes the player step back.
    if (!first) return;
    // The frame may be far on, after a large tag or damage, and must not start later than it is needed.
    const pass = { ticks: Math.min(this.#map.project(first.start), ticks), fromTicks: 0, isExact };
    yield* this.read(reader, [{ ...first, junkBytes: 0 }], pass);
  }

  /** Writes the frames that are `ready`, and then the rest of the input. */
  *read(reader: FrameReader, ready: Frame[], { ticks, fromTicks, isExact }: Pass): Waiting<void> {
    const { name } = this.#framing;
    for (let frame; (frame = ready.shift() ?? (yield* reader.next()));) {
      const reached = { position: frame.end, ticks: ticks + ticksOf(frame.header) };
      if (isExact) this.#map.add(frame, ticks);
      // What comes before the first frame is not damage.
      if (frame.junkBytes > 0 && ticks > 0) {
        const offset = frame.end - frame.data.length;
        this.#damage.report(`skipped ${frame.junkBytes} bytes of damaged ${name} data before offset ${offset}`);
      }
      // Playback stops at the duration, so it has to stay ahead of the samples.
      if (this.#endTicks !== undefined && (reached.ticks > this.#endTicks || frame.end >= this.#reviewAt)) {
        this.#reviewAt = Math.max(this.#reviewAt, 2 * frame.end);
        this.#setEnd(this.#map.projectEnd(reached));
      }
      this.#write(frame, ticks, reached.ticks > fromTicks);
      ticks = reached.ticks;
    }
    if (isExact) this.#map.complete();
    this.#setEnd(ticks);
    if (reader.isCutShort) {
      this.#damage.report(`the last ${name} frame is cut short, and is left out; the file may be truncated`);
    }
  }

  #write({ header, data: frames, tags }: Frame, ticks: number, isWanted: boolean): void {
    // Even a frame that is not wanted may describe those after it.
    const { data, format } = this.#framing.unpack(header, frames);
    if (tags.length > 0) this.#addTagTrack();
    if (!isWanted) return;
    const timeUs = ticksToUs(ticks);
    for (const tag of tags) this.#tags?.sample({ timeUs, isKeyframe: true, data: tag });
    if (!isSameFormat(format, this.#format)) this.#audio.format((this.#format = format));
    this.#audio.sample({ timeUs, durationUs: ticksToUs(ticks + ticksOf(header)) - timeUs, isKeyframe: true, data });
  }

  #addTagTrack(): void {
    this.#tags ??= this.#output.addTrack({ type: 'metadata', codec: 'id3' });
  }

  #findStart(timeUs: number): number {
    return Math.max(0, Math.floor(timeUs * (TICKS_PER_SECOND / 1e6)) - this.#preRollTicks);
  }

  #setEnd(ticks: number | undefined): void {
    if (ticks !== undefined && ticks === this.#endTicks) return;
    this.#endTicks = ticks;
    this.#output.seekMap({
      durationUs: ticks === undefined ? undefined : ticksToUs(ticks),
      isSeekable: ticks !== undefined,
      // Every frame is a keyframe, so any time is a point.
      getSeekPoints: (timeUs) => ({ before: { timeUs, position: this.#map.plan(this.#findStart(timeUs)).position } }),
    });
  }
}

function isSameFormat(a: Format, b: Format): boolean {
  return (
    a.codec === b.codec &&
    a.sampleRate === b.sampleRate &&
    a.channelCount === b.channelCount &&
    a.description === b.description
  );
}
