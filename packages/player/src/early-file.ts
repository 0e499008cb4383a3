import type { FileRequest } from './protocol';

/** A request for a file that the worker's entry has made while the engine's code was loading. */
export interface EarlyFile {
  readonly uri: string;
  readonly range: string;
  readonly response: Promise<Response>;
  readonly connection: AbortController;
}

/** Asks for a file just as the engine first would. It imports no code, so that the worker's entry stays tiny. */
export function requestFile({ uri, headers = {}, credentials }: FileRequest): EarlyFile {
  const range = 'bytes=0-';
  const others = Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'range');
  const connection = new AbortController();
  const response = fetch(uri, { headers: [...others, ['range', range]], credentials, signal: connection.signal });
  // A failure is for the engine to report, if it wants the file.
  response.catch(() => undefined);
  return { uri, range, response, connection };
}
