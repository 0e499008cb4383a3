import type { Continuation, Extractor, ExtractorInput, ExtractorOutput } from '../extractor';
import { withErrands, type Errands, type SteeredExtractor } from '../io/errands';
import { InputBuffer } from '../io/input-buffer';
import { FrameReader } from './frame-reader';
import { MetadataReader } from './metadata-reader';
import { Pictures } from './pictures';

/** Makes an extractor for native FLAC files. */
export function createFlacExtractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  return withErrands(output, input, (watched, errands) => createReader(watched, input, errands));
}

function createReader(output: ExtractorOutput, { length }: ExtractorInput, errands: Errands): SteeredExtractor {
  const input = new InputBuffer();
  const metadataReader = new MetadataReader(input, new Pictures(output, errands));
  let frameReader: FrameReader | undefined;
  const read = (): Continuation => {
    if (!frameReader) {
      const metadata = metadataReader.read();
      frameReader = metadata && new FrameReader({ input, output, metadata, length });
    }
    return frameReader?.read() ? 'done' : input.continuation();
  };
  return {
    push(bytes: Uint8Array): Continuation {
      input.push(bytes);
      return read();
    },
    end(): Exclude<Continuation, undefined> {
      input.end();
      return read() ?? 'done';
    },
    seek(position: number, timeUs: number): undefined {
      input.restartAt(position);
      frameReader?.seek(position, timeUs);
    },
  };
}
