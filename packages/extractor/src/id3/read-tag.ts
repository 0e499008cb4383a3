import type { MediaMetadata } from '@exoweb/common';
import { MAX_SKIP_BYTES, type InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';
import { ArtworkChoice } from '../tags/artwork-choice';
import {
  EXTENDED_HEADER,
  extendedHeaderLength,
  frameHeaderLength,
  isReadable,
  MAX_FRAMES,
  parseFrameHeader,
  UNSYNCHRONISED,
  unwrapFrame,
  type Id3Frame,
  type TagLayout,
} from './frames';
import { id3Metadata, isPicture, MAX_TEXT_BYTES, readPicture, usefulBytes } from './metadata';
import { TagBody } from './tag-body';
import { ID3_HEADER_BYTES, id3TagLength } from './tag-length';
import { decodeStrings } from './text';

/** What is read of the ID3v2 tags at one place. */
export interface Id3Tags {
  /** The offset after the last of them. */
  readonly end: number;
  readonly metadata: MediaMetadata;
  /** The text of the comment in which iTunes states the encoder's delay and padding. */
  readonly iTunSmpb: string | undefined;
  /** The size of the pictures that `defersPictures` left unread, and that may be better than the artwork found. */
  readonly deferredBytes: number;
}

/** How tags are read. */
export interface Id3Options {
  /** Jumps over pictures that would take longer than a new request. */
  readonly defersPictures?: boolean;
}

interface Findings {
  readonly frames: Id3Frame[];
  readonly pictures: ArtworkChoice;
  iTunSmpb?: string;
  deferredBytes: number;
}

/** Reads the tags, of versions 2.2 to 2.4, that start at `position`, if any do. Damaged frames are left out. */
export function* readId3Tags(input: InputWindow, position: number, options: Id3Options = {}): Waiting<Id3Tags> {
  const found: Findings = { frames: [], pictures: new ArtworkChoice(), deferredBytes: 0 };
  for (;;) {
    const header = yield* readUpTo(input, position, ID3_HEADER_BYTES);
    const length = id3TagLength(header);
    if (!length) break;
    const tag = { version: header[3]!, flags: header[5]! };
    const range = { start: position + ID3_HEADER_BYTES, end: position + length };
    // Version 2.4 unsynchronises frame by frame.
    const body = new TagBody(input, range, tag.version < 4 && (tag.flags & UNSYNCHRONISED) !== 0);
    if (isReadable(tag)) yield* readFrames(body, tag, found, options);
    position = range.end;
  }
  const { artwork, isFinal } = found.pictures;
  const metadata = { ...id3Metadata(found.frames), ...(artwork && { artwork }) };
  return { end: position, metadata, iTunSmpb: found.iTunSmpb, deferredBytes: isFinal ? 0 : found.deferredBytes };
}

function* readFrames(body: TagBody, tag: TagLayout, found: Findings, options: Id3Options): Waiting<void> {
  const { version } = tag;
  if (tag.flags & EXTENDED_HEADER) yield* body.skip(extendedHeaderLength(yield* body.take(4), version) - 4);
  while (found.frames.length < MAX_FRAMES) {
    const header = parseFrameHeader(yield* body.take(frameHeaderLength(version)), version);
    if (!header) return;
    const { id, size } = header;
    const isComment = id === 'COMM' || id === 'COM';
    // A chapter's title comes before its picture, which is of no use.
    let wanted = size <= (isComment ? MAX_TEXT_BYTES : usefulBytes(id)) ? size : id === 'CHAP' ? MAX_TEXT_BYTES : 0;
    if (isPicture(id) && found.pictures.isFinal) wanted = 0;
    if (wanted > MAX_SKIP_BYTES && options.defersPictures && body.canSkip) {
      found.deferredBytes += wanted;
      wanted = 0;
    }
    const stored = yield* body.take(wanted);
    yield* body.skip(size - wanted);
    const frame = wanted > 0 && stored.length === wanted && unwrapFrame(header, stored, tag);
    if (!frame) continue;
    if (isComment) found.iTunSmpb = readITunSmpb(frame.content) ?? found.iTunSmpb;
    else if (isPicture(id)) found.pictures.offer(readPicture(frame));
    else found.frames.push(frame);
  }
}

function readITunSmpb(content: Uint8Array): string | undefined {
  // A comment has a language of three letters, a description and a text.
  const [description, text] = decodeStrings(content[0], content.subarray(4));
  return description === 'iTunSMPB' ? text : undefined;
}
