import type { StreamingFormat } from '@exoweb/exoplayer';

const MAX_LEADING_BYTES: number = 4096;

/** Smooth Streaming. This entry point is only the sniffer: `load` fetches the rest. */
export const smoothStreamingFormat: StreamingFormat = {
  name: 'Smooth Streaming',
  extensions: ['ism', 'isml', 'ismc'],
  mimeTypes: ['application/vnd.ms-sstr+xml'],
  sniff(head: Uint8Array): boolean | undefined {
    // What is left of UTF-8 or UTF-16 without its zeros and its byte order mark is the same ASCII.
    const ascii = head.subarray(0, MAX_LEADING_BYTES).filter((byte) => byte > 0 && byte < 0x80);
    const text = new TextDecoder().decode(ascii).replace(/^(?:\s|<\?[^>]*>|<!--[^]*?-->)*/, '');
    if (/^<SmoothStreamingMedia[\s/>]/.test(text)) return true;
    const isOpen = '<SmoothStreamingMedia'.startsWith(text) || /^<(?:\?|!-?$|!--)/.test(text);
    return isOpen && head.length < MAX_LEADING_BYTES ? undefined : false;
  },
  async load() {
    const { SmoothStreamingMediaSource } = await import('./smooth-streaming-media-source');
    return (options) => new SmoothStreamingMediaSource(options);
  },
};
