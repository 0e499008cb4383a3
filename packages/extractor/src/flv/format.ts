import type { ContainerFormat } from '../extractor';
import { hasMagic } from '../io/magic';

/** Flash Video, and its Enhanced form. */
export const flvFormat: ContainerFormat = {
  name: 'FLV',
  extensions: ['flv'],
  mimeTypes: ['video/x-flv', 'video/flv'],
  // The zeros are the top of the header's size, and tell it from text.
  sniff: (head) => hasMagic(head, 'FLV') && hasMagic(head, '\0\0', 5),
  load: async () => (await import('./flv-extractor')).createFlvExtractor,
};
