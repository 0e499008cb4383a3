import type { ContainerFormat, ExtractorFactory } from '../extractor';
import { id3TagLength } from '../id3/tag-length';
import { hasMagic } from '../io/magic';

/** Native FLAC, also behind an ID3 tag. */
export const flacFormat: ContainerFormat = {
  name: 'FLAC',
  extensions: ['flac'],
  mimeTypes: ['audio/flac', 'audio/x-flac'],
  sniff(head: Uint8Array): boolean | undefined {
    for (let offset = 0; ;) {
      const tagBytes = id3TagLength(head, offset);
      if (tagBytes === undefined) return undefined;
      if (tagBytes === 0) return hasMagic(head, 'fLaC', offset);
      offset += tagBytes;
    }
  },
  async load(): Promise<ExtractorFactory> {
    return (await import('./flac-extractor')).createFlacExtractor;
  },
};
