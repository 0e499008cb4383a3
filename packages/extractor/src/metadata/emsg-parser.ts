import type { EventMessageEntry, MetadataEntry, Sample } from '@exoweb/common';
import { ByteReader } from '../io/byte-reader';
import { parseId3 } from './id3-parser';
import { asMetadata, copyOf, damaged } from './sample-reading';
import { readSpliceSection } from './scte35-parser';

const ID3_SCHEMES: readonly string[] = [
  'https://aomedia.org/emsg/ID3',
  'https://developer.apple.com/streaming/emsg-id3',
];
const SCTE35_SCHEMES: readonly string[] = ['urn:scte:scte35:2013:bin', 'urn:scte:scte35:2014:bin'];
const UNKNOWN_DURATION: number = 0xffff_ffff;

/** Gives an entry for each `emsg` box in a sample, followed by the entries of any ID3 or SCTE-35 that it wraps. */
export function parseEventMessages({ data }: Pick<Sample, 'data'>): MetadataEntry[] {
  return asMetadata(() => {
    const messages: EventMessageEntry[] = [];
    for (const boxes = new ByteReader(data, 'an emsg sample'); boxes.bytesLeft > 0;) {
      const [size, type] = [boxes.uint32(), boxes.fourCc()];
      const bodySize = size === 0 ? boxes.bytesLeft : size === 1 ? boxes.uint64() - 16 : size - 8;
      if (bodySize < 0) throw damaged('a box in an emsg sample is smaller than its header');
      const body = boxes.bytes(bodySize);
      // An event track fills the time between its events with empty boxes of another type.
      if (type === 'emsg') messages.push(readMessage(body));
    }
    return messages.flatMap((message) => [message, ...unwrap(message)]);
  });
}

function readMessage(body: Uint8Array): EventMessageEntry {
  const reader = new ByteReader(body, 'an emsg box');
  const version = reader.uint32() >>> 24;
  if (version > 1) throw damaged(`an emsg box has the unknown version ${version}`);
  const readString = (): string => {
    const end = body.indexOf(0, reader.position);
    if (end < 0) throw damaged('a string in an emsg box has no end');
    return new TextDecoder().decode(reader.bytes(end + 1 - reader.position).subarray(0, -1));
  };
  const readNames = (): { schemeIdUri: string; value: string } => ({ schemeIdUri: readString(), value: readString() });
  const leadingNames = version === 0 ? readNames() : undefined;
  const timescale = reader.uint32();
  // The event's time is the sample's.
  const duration = reader.skip(version === 0 ? 4 : 8).uint32();
  const id = reader.uint32();
  const names = leadingNames ?? readNames();
  const durationMs = duration === UNKNOWN_DURATION || timescale === 0 ? undefined : (duration * 1000) / timescale;
  return { type: 'emsg', ...names, id, durationMs, data: copyOf(reader.bytes()) };
}

function unwrap({ schemeIdUri, data }: EventMessageEntry): MetadataEntry[] {
  if (ID3_SCHEMES.includes(schemeIdUri)) return parseId3({ data });
  // The section's own times are those of a transport stream that is gone. The event is placed at the splice.
  return SCTE35_SCHEMES.includes(schemeIdUri) ? [readSpliceSection(data, () => 0)] : [];
}
