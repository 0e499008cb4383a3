import { AC3_HEADER_BYTES, describeAc3, readAc3Header } from '../codecs/ac3';
import type { Extractor, ExtractorInput, ExtractorOutput } from '../extractor';
import { createFrameExtractor } from '../frames/frame-extractor';
import type { Framing } from '../frames/framing';

const FRAMING: Framing = {
  name: 'AC-3',
  headerBytes: AC3_HEADER_BYTES,
  // Eight programmes, each with eight dependent substreams.
  maxFramesPerSample: 72,
  preRollSamples: 2 * 1536,
  readHeader: readAc3Header,
  unpack: (_, data) => ({ data, format: describeAc3(data)! }),
};

/** Makes an extractor for bare AC-3 or E-AC-3, in a file or an endless stream. */
export function createAc3Extractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  return createFrameExtractor(FRAMING, output, input);
}
