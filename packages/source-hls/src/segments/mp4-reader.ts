import { createMp4SegmentExtractor, parseMp4Initialization, type Mp4Initialization } from '@exoweb/extractor/mp4';
import type { Piece } from '../chunks/piece';
import type { ContainerReader, ContainerReaderOptions } from './container-reader';

const parsed: WeakMap<Uint8Array, Mp4Initialization> = new WeakMap();

/** Reads fragmented MP4. Without an EXT-X-MAP, a segment has to bring its own `moov` box. */
export function createMp4Reader({ output, initialization: bytes }: ContainerReaderOptions): ContainerReader {
  if (bytes && !parsed.has(bytes)) parsed.set(bytes, parseMp4Initialization(bytes));
  const extractor = createMp4SegmentExtractor(output, { initialization: bytes && parsed.get(bytes) });
  let mayBeCut: boolean | undefined;
  return {
    begin({ resource: { position = 0, length }, startUs, kind }: Piece): void {
      if (kind !== 'rest' && (position > 0 || mayBeCut !== false)) extractor.seek(position, startUs);
      // A range with no end stops wherever the server has got to.
      mayBeCut = kind === 'hint' && length === undefined;
    },
    push: (piece) => void extractor.push(piece),
    end(): void {
      if (!mayBeCut) extractor.end();
    },
  };
}
