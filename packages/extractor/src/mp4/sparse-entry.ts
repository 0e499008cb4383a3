import { hasMagic } from '../io/magic';
import { detach, findBox, listBoxes, readerOf, type Box } from './boxes';
import type { SampleDescription } from './sample-description';

const ALL_SAMPLES_ARE_FORCED: number = 0x80;
/** The first byte of a `cc_data` triplet, for the box of each field. */
const CAPTION_MARKERS: Readonly<Record<string, number>> = { cdat: 0xfc, cdt2: 0xfd };

/** Reads the sample entry of a text or camera motion track. `undefined` for any other kind. */
export function readSparseEntry(entry: Box): SampleDescription | undefined {
  const type = 'text';
  const fields = (): Uint8Array => readerOf(entry).skip(8).bytes();
  switch (entry.type) {
    case 'tx3g': {
      const description = detach(fields());
      const isForced = description[0]! >= ALL_SAMPLES_ARE_FORCED;
      return { format: { type, codec: 'tx3g', description, ...(isForced && { isForced }) }, emptySize: 2 };
    }
    // QuickTime's samples are laid out like 3GPP's, but its entry is not.
    case 'text':
      return { format: { type, codec: 'tx3g' }, emptySize: 2 };
    case 'wvtt': {
      const header = findBox(listBoxes(fields(), 'stop'), 'vttC');
      return { format: { type, codec: 'wvtt', ...(header && { description: detach(header.body) }) }, emptySize: 8 };
    }
    case 'stpp':
      return { format: { type, codec: 'ttml' }, unpack: withoutImages, hasMediaTimes: true };
    // Smooth Streaming's documents count from their sample.
    case 'dfxp':
      return { format: { type, codec: 'ttml' } };
    case 'c608':
      return { format: { type, codec: 'cea-608' }, unpack: toTriplets };
    case 'camm':
      return { format: { type: 'camera-motion', codec: 'camm' } };
    default:
      return undefined;
  }
}

// PNG images may follow the document. Their signature has a control character that XML forbids.
function withoutImages(sample: Uint8Array): Uint8Array {
  let end = sample.indexOf(0x89);
  while (end >= 0 && !hasMagic(sample, '\x89PNG\r\n\x1a', end)) end = sample.indexOf(0x89, end + 1);
  return end < 0 ? sample : sample.subarray(0, end);
}

function toTriplets(sample: Uint8Array): Uint8Array {
  const triplets = new Uint8Array(3 * (sample.length >> 1));
  let size = 0;
  for (const { type, body } of listBoxes(sample, 'stop')) {
    const marker = CAPTION_MARKERS[type];
    for (let i = 0; marker && i + 1 < body.length; i += 2, size += 3)
      triplets.set([marker, body[i]!, body[i + 1]!], size);
  }
  return triplets.subarray(0, size);
}
