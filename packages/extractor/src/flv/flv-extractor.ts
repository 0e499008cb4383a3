import type { Format } from '@exoweb/common';
import type { Extractor, ExtractorInput, ExtractorOutput, TrackOutput } from '../extractor';
import { DamageLog } from '../io/damage-log';
import { extractorOf } from '../io/generator-extractor';
import { InputBuffer } from '../io/input-buffer';
import type { Waiting } from '../io/waiting-read';
import { splitPacket } from './codecs';
import { FrameReader, type Frame } from './frame-reader';
import { readOpening, type Opening } from './opening';
import type { MediaType } from './packet';
import { SeekIndex } from './seek-index';
import { Seeker, type Landing } from './seeker';
import { TagReader } from './tag-reader';
import { durationOf, EndFinder, type Timeline } from './timeline';

/** How far ahead of the frames a duration that has proved too short is put. */
const EXTENSION_US: number = 5_000_000;

/** Makes an extractor for FLV, in a file or a live stream. */
export function createFlvExtractor(output: ExtractorOutput, { length, lacksRanges }: ExtractorInput): Extractor {
  const input = new InputBuffer();
  const damage = new DamageLog(output);
  const reader = new FrameReader(new TagReader(input), damage);
  let presentation: Presentation | undefined;
  function* open(): Waiting<void> {
    const opening = yield* readOpening(reader, lacksRanges ? undefined : length);
    presentation = new Presentation({ reader, output, damage, length }, opening);
    yield* presentation.read({ frames: [...opening.frames], isUnbroken: true });
  }
  return extractorOf(input, open(), (position, timeUs) => {
    if (!presentation) throw new Error('the FLV extractor cannot seek before it has given a seek map');
    input.restartAt(position);
    return presentation.readFrom(timeUs);
  });
}

interface Parts {
  readonly reader: FrameReader;
  readonly output: ExtractorOutput;
  readonly damage: DamageLog;
  readonly length: number | undefined;
}

interface Track {
  readonly output: TrackOutput;
  format: Format;
}

/** Writes the tracks of an opened file, and keeps the seek map's duration true to the frames. */
class Presentation {
  readonly #parts: Parts;
  readonly #timeline: Timeline;
  readonly #index: SeekIndex;
  readonly #tracks: Map<MediaType, Track> = new Map();
  #durationUs: number | undefined;

  constructor(parts: Parts, opening: Opening) {
    const { reader, output, length } = parts;
    const { metadata = {} } = reader.stated;
    this.#parts = parts;
    this.#timeline = opening.timeline;
    this.#index = new SeekIndex(opening, reader.stated, length);
    // Video comes first whichever frame does, as a rejoined live stream must declare its tracks in the same order.
    for (const type of ['video', 'audio'] as const) {
      const frame = opening.frames.find((candidate) => candidate.type === type);
      if (frame) this.#addTrack(frame);
    }
    output.endTracks();
    if (Object.keys(metadata).length > 0) output.metadata(metadata);
    this.#setDuration(opening.durationUs, length);
  }

  /** Reads what it takes to play from `timeUs`. */
  *readFrom(timeUs: number): Waiting<void> {
    yield* this.read(yield* new Seeker(this.#parts.reader, this.#index, this.#timeline).seek(timeUs));
  }

  /** Writes the frames of a landing, and then the rest of the input. */
  *read({ frames, isUnbroken }: Landing): Waiting<void> {
    const { reader, damage, length } = this.#parts;
    const finder = new EndFinder(this.#timeline);
    for (let frame; (frame = frames.shift() ?? (yield* reader.next()));) {
      finder.add(frame, this.#durationUs);
      const reachedUs = Math.min(finder.endUs ?? 0, this.#timeline.timeOf(frame));
      // Playback stops at the duration, so it has to stay ahead of the samples.
      if (reachedUs > (this.#durationUs ?? Infinity)) this.#setDuration(reachedUs + EXTENSION_US, length);
      this.#index.add(frame, isUnbroken);
      this.#write(frame);
    }
    if (isUnbroken) this.#index.complete();
    if (finder.endUs !== undefined) this.#setDuration(finder.endUs, reader.tags.position);
    if (reader.tags.isCutShort)
      damage.report('the last FLV tag is cut short, and is left out; the file may be truncated');
  }

  #addTrack({ type, codec: { format } }: Frame): Track {
    const track = { output: this.#parts.output.addTrack(format), format };
    this.#tracks.set(type, track);
    if (type === 'video') this.#index.hasVideo = true;
    else this.#index.hasAudio = true;
    return track;
  }

  #write(frame: Frame): void {
    const { format, countFrames } = frame.codec;
    const track = this.#tracks.get(frame.type) ?? this.#addTrack(frame);
    if (!isSameFormat(format, track.format)) track.output.format((track.format = format));
    let timeUs = this.#timeline.timeOf(frame);
    for (const data of splitPacket(frame)) {
      const durationUs = durationOf(frame, countFrames?.(data));
      track.output.sample({ timeUs, ...(durationUs > 0 && { durationUs }), isKeyframe: frame.isKeyframe, data });
      timeUs += durationUs;
    }
  }

  #setDuration(durationUs: number | undefined, length: number | undefined): void {
    this.#durationUs = durationUs;
    if (length !== undefined) this.#index.landmarks.end = { position: length, timeUs: durationUs };
    this.#parts.output.seekMap({
      durationUs,
      isSeekable: durationUs !== undefined || length !== undefined,
      getSeekPoints: (timeUs) => {
        const { before, after } = this.#index.plan(timeUs);
        return { before, ...(after && { after }) };
      },
    });
  }
}

function isSameFormat(a: Format, b: Format): boolean {
  const keys = ['codec', 'description', 'sampleRate', 'channelCount', 'width', 'height'] as const;
  return keys.every((key) => a[key] === b[key]);
}
