import type { MediaMetadata } from '@exoweb/common';
import { readId3Tags } from '../id3/read-tag';
import type { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import type { Waiting } from '../io/waiting-read';
import { FrameReader, type Frame } from './frame-reader';
import { readSummary, type Summary } from './summary-frame';
import { Timing } from './timing';

/** What the start of a file tells. */
export interface Opening {
  readonly metadata: MediaMetadata;
  /** The size of the pictures that were passed over, to be fetched once there is sound. */
  readonly deferredBytes: number;
  readonly summary: Summary | undefined;
  readonly timing: Timing;
  /** The first frames of sound. */
  readonly frames: readonly [Frame, ...Frame[]];
  /** Gives the frames after those. */
  readonly reader: FrameReader;
}

const MAX_JUNK_BYTES: number = 1024 * 1024;
/** Where no length is stated, it is estimated from this many frames: under a second at the usual rates. */
const PROBE_FRAMES: number = 32;

/** Reads the tags, the summary frame and the first sound. With `canJump`, large pictures are left for later. */
export function* readOpening(input: InputWindow, canJump: boolean): Waiting<Opening> {
  const { end, metadata, iTunSmpb, deferredBytes } = yield* readId3Tags(input, 0, { defersPictures: canJump });
  const reader = new FrameReader(input, end);
  let first = yield* reader.next(MAX_JUNK_BYTES);
  const summary = first && readSummary(first);
  if (summary) first = yield* reader.next(MAX_JUNK_BYTES);
  if (!first) throw malformed('no MPEG audio frame was found; the file may be truncated, or not an MP3');
  const timing = new Timing(first.header, summary, iTunSmpb);
  // What comes before the first frame is not damage.
  const frames: [Frame, ...Frame[]] = [{ ...first, junkBytes: 0 }];
  while (!summary?.frameCount && frames.length < PROBE_FRAMES) {
    const frame = yield* reader.next();
    if (!frame) break;
    frames.push(frame);
  }
  return { metadata, deferredBytes, summary, timing, frames, reader };
}
