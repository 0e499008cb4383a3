import type { Continuation, Extractor, ExtractorInput, ExtractorOutput } from '../extractor';
import { InputBuffer } from '../io/input-buffer';
import { FrameReader } from './frame-reader';
import { MetadataReader } from './metadata-reader';

/** Makes an extractor for native FLAC files. */
export function createFlacExtractor(output: ExtractorOutput, { length }: ExtractorInput): Extractor {
  const input = new InputBuffer();
  const metadataReader = new MetadataReader(input);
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
    seek(position: number, timeUs: number): void {
      input.restartAt(position);
      frameReader?.seek(position, timeUs);
    },
  };
}
