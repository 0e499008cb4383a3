import { readAdtsHeader } from '../codecs/adts-header';
import type { ContainerFormat } from '../extractor';
import { startsWithFrames } from '../frames/sniff';

/** AAC as a bare run of ADTS frames. */
export const adtsFormat: ContainerFormat = {
  name: 'ADTS',
  extensions: ['aac', 'adts'],
  mimeTypes: ['audio/aac', 'audio/aacp', 'audio/x-aac'],
  sniff: (head) => startsWithFrames(head, readAdtsHeader),
  load: async () => (await import('./adts-extractor')).createAdtsExtractor,
};
