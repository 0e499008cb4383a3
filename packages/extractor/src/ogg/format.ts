import type { ContainerFormat, ExtractorFactory } from '../extractor';
import { hasMagic } from '../io/magic';

/** Ogg with Opus, Vorbis or FLAC. */
export const oggFormat: ContainerFormat = {
  name: 'Ogg',
  extensions: ['ogg', 'oga', 'opus', 'ogv', 'ogx'],
  mimeTypes: ['audio/ogg', 'audio/opus', 'video/ogg', 'application/ogg'],
  sniff(head: Uint8Array): boolean | undefined {
    return hasMagic(head, 'OggS\0');
  },
  async load(): Promise<ExtractorFactory> {
    return (await import('./ogg-extractor')).createOggExtractor;
  },
};
