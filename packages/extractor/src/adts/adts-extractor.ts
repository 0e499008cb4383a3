import type { Format } from '@exoweb/common';
import { ADTS_HEADER_BYTES, describeAdts, readAdtsHeader, type AdtsHeader } from '../codecs/adts';
import type { Extractor, ExtractorInput, ExtractorOutput } from '../extractor';
import { createFrameExtractor } from '../frames/frame-extractor';
import type { Framing } from '../frames/framing';

/** Makes an extractor for AAC in ADTS frames, in a file or an endless stream. */
export function createAdtsExtractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  // A layout that the headers cannot express may be given in the first frame alone.
  const formats = new Map<number, Format>();
  const framing: Framing<AdtsHeader> = {
    name: 'ADTS',
    headerBytes: ADTS_HEADER_BYTES,
    maxFramesPerSample: 1,
    // The headers do not show HE-AAC, whose band replication takes this long to settle.
    preRollSamples: 8 * 1024,
    readHeader: readAdtsHeader,
    unpack(header: AdtsHeader, frame: Uint8Array): { data: Uint8Array; format: Format } {
      const data = frame.subarray(header.headerBytes);
      const format = formats.get(header.config) ?? describeAdts(header, data);
      formats.set(header.config, format);
      return { data, format };
    },
  };
  return createFrameExtractor(framing, output, input);
}
