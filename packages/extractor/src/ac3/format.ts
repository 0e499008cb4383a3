import { readAc3Header } from '../codecs/ac3-header';
import type { ContainerFormat } from '../extractor';
import { startsWithFrames } from '../frames/sniff';

/** AC-3 or E-AC-3 as a bare run of sync frames. */
export const ac3Format: ContainerFormat = {
  name: 'AC-3',
  extensions: ['ac3', 'eac3', 'ec3'],
  mimeTypes: ['audio/ac3', 'audio/eac3'],
  sniff: (head) => startsWithFrames(head, readAc3Header),
  load: async () => (await import('./ac3-extractor')).createAc3Extractor,
};
