import type { MediaMetadata } from '@exoweb/common';
import { listId3Frames } from '../id3/frames';
import { id3Metadata } from '../id3/metadata';
import { readId3Tags } from '../id3/read-tag';
import { ID3_HEADER_BYTES, id3TagLength } from '../id3/tag-length';
import type { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import { readUpTo, type Waiting } from '../io/waiting-read';
import { FrameReader, MAX_TAG_BYTES, type Frame } from './frame-reader';
import { ticksOf, type Framing } from './framing';
import { StreamMap } from './stream-map';

/** What the start of a stream tells. */
export interface Opening {
  readonly metadata: MediaMetadata;
  /** The first frames, which the map has had. */
  readonly frames: readonly [Frame, ...Frame[]];
  /** Gives the frames after those. */
  readonly reader: FrameReader;
  readonly map: StreamMap;
}

const MAX_JUNK_BYTES: number = 1024 * 1024;
/** A file's duration is first estimated from this many frames of sound: under a second at the usual rates. */
const PROBE_FRAMES: number = 32;
const MAX_PROBE_FRAMES: number = 1024;
const MAX_PROBE_BYTES: number = 1024 * 1024;

/** Reads the tags and the first sound. */
export function* readOpening(input: InputWindow, framing: Framing): Waiting<Opening> {
  const isTagLarge = (id3TagLength(yield* readUpTo(input, 0, ID3_HEADER_BYTES)) ?? 0) > MAX_TAG_BYTES;
  const large = isTagLarge ? yield* readId3Tags(input, 0) : undefined;
  const position = large?.end ?? 0;
  // Radio starts anywhere, so a lone header there proves nothing.
  const isAtTag = !!id3TagLength(yield* readUpTo(input, position, ID3_HEADER_BYTES));
  const reader = new FrameReader(input, framing, position, isAtTag);
  const first = yield* reader.next(MAX_JUNK_BYTES);
  if (!first) throw malformed(`no ${framing.name} frame was found; the file may be truncated`);
  const metadata = { ...large?.metadata, ...id3Metadata(first.tags.flatMap((tag) => listId3Frames(tag))) };
  const map = new StreamMap(input);
  map.add(first, 0);
  const frames: [Frame, ...Frame[]] = [first];
  for (let last = first, ticks = 0; input.length < Infinity && map.soundFrameCount < PROBE_FRAMES;) {
    const frame = yield* reader.next();
    if (!frame) break;
    map.add(frame, (ticks += ticksOf(last.header)));
    frames.push((last = frame));
    if (frames.length >= MAX_PROBE_FRAMES || last.end - first.end > MAX_PROBE_BYTES) break;
  }
  return { metadata, frames, reader, map };
}
