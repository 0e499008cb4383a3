import type { ContainerFormat, ExtractorFactory } from '../extractor';

const EBML_ID: readonly number[] = [0x1a, 0x45, 0xdf, 0xa3];

/** Matroska and its subset WebM. */
export const matroskaFormat: ContainerFormat = {
  name: 'WebM/Matroska',
  extensions: ['webm', 'weba', 'mkv', 'mka'],
  mimeTypes: ['video/webm', 'audio/webm', 'video/matroska', 'audio/matroska', 'video/x-matroska', 'audio/x-matroska'],
  sniff(head: Uint8Array): boolean | undefined {
    if (EBML_ID.some((byte, i) => i < head.length && head[i] !== byte)) return false;
    return head.length < EBML_ID.length ? undefined : true;
  },
  async load(): Promise<ExtractorFactory> {
    return (await import('./matroska-extractor')).createMatroskaExtractor;
  },
};
