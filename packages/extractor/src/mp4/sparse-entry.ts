import { hasMagic } from '../io/magic';
import { detach, findBox, listBoxes, readerOf, type Box } from './boxes';
import type { SampleDescription } from './sample-description';

const ALL_SAMPLES_ARE_FORCED: number = 0x80;
/** A larger TTML sample loses its images. */
const MAX_INLINED_BYTES: number = 4 * 2 ** 20;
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
      return { format: { type, codec: 'ttml' }, unpack: inlineImages, hasMediaTimes: true };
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

// ISO 14496-30 puts images after the document, which names them by number. They are moved into its head. A PNG's
// signature marks where each starts, as it has a control character that XML forbids.
function inlineImages(sample: Uint8Array): Uint8Array {
  const starts: number[] = [];
  for (let at = sample.indexOf(0x89); at >= 0; at = sample.indexOf(0x89, at + 1)) {
    if (hasMagic(sample, '\x89PNG\r\n\x1a\n', at)) starts.push(at);
  }
  if (starts.length === 0 || sample.length > MAX_INLINED_BYTES) return sample.subarray(0, starts[0]);
  const data = starts.map((start, i) => {
    const base64 = btoa(
      Array.from(sample.subarray(start, starts[i + 1]), (byte) => String.fromCharCode(byte)).join(''),
    );
    return `<data xml:id="subs-${i + 1}" type="image/png">${base64}</data>`;
  });
  const resources = `<resources xmlns="http://www.w3.org/ns/ttml">${data.join('')}</resources>`;
  const text = new TextDecoder()
    .decode(sample.subarray(0, starts[0]))
    .replace(/urn:mpeg:14496-30:subs:/g, '#subs-')
    .replace(/<\/(\w{1,32}:)?head\b/, (tag) => resources + tag);
  return new TextEncoder().encode(text);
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
