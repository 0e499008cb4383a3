import type { MediaItem } from '@exoweb/common';
import type { EarlyReplyMessage, EarlyRequest, EarlyRequestCommand } from '../protocol';
import { runsOnPage, type PlayerOptions } from './options';

// The hints of the default streaming formats. To import those here would split the engine's code into many more files.
const MANIFEST_TYPE: RegExp = /^\s*(application\/(vnd\.apple\.|x-)|audio\/(x-)?)mpegurl\s*(;|$)/i;
const MANIFEST_URI: RegExp = /^[^?#]*\.m3u8?([?#]|$)/i;
/** How many pieces of the body are sent before the engine asks for any. A manifest seldom has more. */
const FIRST_CREDIT: number = 8;

/**
 * Asks for an item's manifest while the worker is still starting, which takes about as long as the reply does. Returns
 * what leads the engine to the reply, or nothing if the engine might have made the request in any other way.
 */
export function requestEarly(item: MediaItem, options: PlayerOptions, signal: AbortSignal): EarlyRequest | undefined {
  const { onRequest, headers, credentials = 'same-origin' } = options.http ?? {};
  if (runsOnPage(options) || options.createWorker || options.cmcd || onRequest) return undefined;
  // A file would have to pass through the page for as long as it loads.
  if (item.data || !/^https?:/.test(item.uri) || !seemsToBeManifest(item)) return undefined;

  const { port1: port, port2 } = new MessageChannel();
  const connection = new AbortController();
  const post = (message: EarlyReplyMessage): void => port.postMessage(message);
  const close = (): void => {
    signal.removeEventListener('abort', close);
    connection.abort();
    port.close();
  };
  let credit = FIRST_CREDIT;
  let onCredit: (() => void) | undefined;
  if (signal.aborted) close();
  else signal.addEventListener('abort', close);
  port.onmessage = ({ data }: MessageEvent<EarlyRequestCommand>): void => {
    if (data === 'close') return close();
    credit++;
    onCredit?.();
  };

  const relay = async (): Promise<void> => {
    const response = await fetch(item.uri, { headers, credentials, signal: connection.signal });
    post({ url: response.url, type: response.type, status: response.status, headers: [...response.headers] });
    const reader = response.body?.getReader();
    for (let bytes; (bytes = (await reader?.read())?.value);) {
      post(bytes);
      if (--credit === 0) await new Promise<void>((resolve) => (onCredit = resolve));
    }
    post('end');
  };
  relay().catch(() => post('failed'));
  return { uri: item.uri, port: port2 };
}

function seemsToBeManifest({ uri, mimeType }: MediaItem): boolean {
  return mimeType ? MANIFEST_TYPE.test(mimeType) : MANIFEST_URI.test(uri);
}
