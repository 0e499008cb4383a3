import { viewOf } from '../io/byte-reader';
import { malformed } from '../io/malformed';
import type { Waiting } from '../io/waiting-read';
import type { Frame, FrameReader } from './frame-reader';
import type { MediaType } from './packet';
import { EndFinder, Timeline } from './timeline';

/** What the start of a file tells. */
export interface Opening {
  /** The first frames. The reader goes on after them. */
  readonly frames: readonly [Frame, ...Frame[]];
  readonly timeline: Timeline;
  readonly durationUs: number | undefined;
}

const HEADER_BYTES: number = 9;
const MAX_HEADER_BYTES: number = 1024;
const FLAGS: Readonly<Record<MediaType, number>> = { audio: 4, video: 1 };
/** How much media is waited through for a track that the header promises, and for one that it denies. */
const PROMISED_WAIT_MS: number = 2000;
const DENIED_WAIT_MS: number = 100;
const MAX_HELD_FRAMES: number = 1024;
const MAX_HELD_BYTES: number = 16 * 1024 * 1024;
/** Muxers differ on whether a duration counts from zero or from the first frame, which matters beyond this. */
const MAX_START_MS: number = 1000;
const TAIL_BYTES: readonly number[] = [64 * 1024, 1024 * 1024];

/** Reads until the tracks are known, and finds the duration. */
export function* readOpening(reader: FrameReader, length: number | undefined): Waiting<Opening> {
  const header = yield* reader.tags.peek(HEADER_BYTES);
  if (header.length < HEADER_BYTES) throw malformed('the FLV header is cut short');
  const size = viewOf(header).getUint32(5);
  reader.tags.moveTo((size > HEADER_BYTES && size <= MAX_HEADER_BYTES ? size : HEADER_BYTES) + 4, true);
  const frames = yield* readFirstFrames(reader, header[4]!);
  const timeline = new Timeline(frames);
  let { durationUs } = reader.stated;
  if (length !== undefined && (durationUs === undefined || frames[0].timestampMs > MAX_START_MS)) {
    const { position } = reader.tags;
    const endUs = yield* findEnd(reader, timeline, position, length);
    durationUs =
      endUs ?? (position >= length ? Math.max(0, ...frames.map((frame) => timeline.endOf(frame))) : undefined);
    reader.tags.moveTo(position, true);
  }
  return { frames, timeline, durationUs };
}

function* readFirstFrames(reader: FrameReader, flags: number): Waiting<[Frame, ...Frame[]]> {
  const first = yield* reader.next();
  if (!first) throw malformed('the FLV file has no audio or video that can be read; it may be truncated');
  const frames: [Frame, ...Frame[]] = [first];
  const missing = new Set<MediaType>(['audio', 'video']);
  for (let frame: Frame | undefined = first, bytes = 0; frame;) {
    if (frame.isKeyframe) missing.delete(frame.type);
    bytes += frame.data.length;
    const isPromised = [...missing].some((type) => flags & FLAGS[type] || reader.getFirstCodec(type));
    const hasWaited = ((frame.timestampMs - first.timestampMs) | 0) >= (isPromised ? PROMISED_WAIT_MS : DENIED_WAIT_MS);
    if (missing.size === 0 || hasWaited || frames.length >= MAX_HELD_FRAMES || bytes > MAX_HELD_BYTES) break;
    frame = yield* reader.next();
    if (frame) frames.push(frame);
  }
  return frames;
}

/** When the last frames between `start` and `length` end, if any are near the end. */
function* findEnd(reader: FrameReader, timeline: Timeline, start: number, length: number): Waiting<number | undefined> {
  for (const size of TAIL_BYTES) {
    const finder = new EndFinder(timeline);
    reader.tags.moveTo(Math.max(start, length - size), false);
    for (let frame; (frame = yield* reader.next());) finder.add(frame);
    if (finder.endUs !== undefined || length - size <= start) return finder.endUs;
  }
  return undefined;
}
