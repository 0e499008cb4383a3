import type { ContainerFormat } from '../extractor';
import { sniffImage } from './signatures';

/** A still image: JPEG, PNG, WebP, GIF, BMP, AVIF or HEIF. It must come before MP4, which the last two resemble. */
export const imageFormat: ContainerFormat = {
  name: 'image',
  extensions: ['jpg', 'jpeg', 'png', 'webp', 'gif', 'bmp', 'avif', 'heic', 'heif'],
  mimeTypes: [
    'image/jpeg',
    'image/png',
    'image/webp',
    'image/gif',
    'image/bmp',
    'image/avif',
    'image/heic',
    'image/heif',
  ],
  sniff(head: Uint8Array): boolean | undefined {
    const kind = sniffImage(head);
    return kind && true;
  },
  load: async () => (await import('./image-extractor')).createImageExtractorFactory(sniffImage),
};
