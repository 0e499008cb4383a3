import type { StreamingFormat } from '@exoweb/exoplayer';

const MAX_LEADING_BYTES: number = 4096;
/** Space, declarations and comments, which may come before the root element. */
const PROLOG: RegExp = /^(?:\s|<\?[^>]*>|<!--[^]*?-->|<!DOCTYPE[^>]*>)*/;

/** MPEG-DASH. This entry point is only the sniffer: `load` fetches the rest. */
export const dashFormat: StreamingFormat = {
  name: 'DASH',
  extensions: ['mpd'],
  mimeTypes: ['application/dash+xml'],
  sniff(head: Uint8Array): boolean | undefined {
    const encoding = head[0] === 0xff ? 'utf-16le' : head[0] === 0xfe ? 'utf-16be' : 'utf-8';
    // Decoding as a stream drops a byte order mark, even one that is cut short.
    const text = new TextDecoder(encoding).decode(head.subarray(0, MAX_LEADING_BYTES), { stream: true });
    const root = text.replace(PROLOG, '');
    if (/^<(?:[\w.-]+:)?MPD[\s>/]/.test(root)) return true;
    return /^(?:$|<[?!]|<[\w.:-]*$)/.test(root) && head.length < MAX_LEADING_BYTES ? undefined : false;
  },
  async load() {
    const { DashMediaSource } = await import('./dash-media-source');
    return (options) => new DashMediaSource(options);
  },
};
