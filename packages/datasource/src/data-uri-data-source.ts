import { PlaybackError } from '@exoweb/common';
import { runUnlessAborted } from './abortable';
import { readBytes } from './bytes-data-source';
import type { DataReader, DataSource, DataSpec } from './data-source';
import { describeUri } from './describe-uri';

/** Reads `data:` URIs, in base64 or percent-encoded. It does not use fetch, so `connect-src` need not allow them. */
export class DataUriDataSource implements DataSource {
  open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    return runUnlessAborted(signal, () => openDataUri(spec, signal));
  }
}

function openDataUri(spec: DataSpec, signal: AbortSignal): DataReader {
  const { uri } = spec;
  const [prefix, type, base64] = /^\s*data:([^,]*?)(;\s*base64\s*)?,/i.exec(uri) ?? [];
  if (prefix === undefined) throw badUriError(uri, 'is not of the form data:<type>,<data>');
  let bytes = decodePercents(uri.slice(prefix.length).split('#', 1)[0]!);
  try {
    if (base64) bytes = decodeBase64(new TextDecoder().decode(bytes));
  } catch {
    throw badUriError(uri, 'is marked as base64, but is not');
  }
  return { ...readBytes(bytes, spec, signal), headers: type ? { 'content-type': type } : {} };
}

function badUriError(uri: string, fault: string): PlaybackError {
  return new PlaybackError('io-bad-uri', `${describeUri(uri)} ${fault}`, { uri });
}

/** Unlike decodeURIComponent, takes escapes for any bytes and not only for UTF-8. */
function decodePercents(text: string): Uint8Array {
  const bytes = new TextEncoder().encode(text);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    const digits = bytes[i] === 0x25 ? String.fromCharCode(...bytes.subarray(i + 1, i + 3)) : undefined;
    const isEscape = digits !== undefined && /^[\da-f]{2}$/i.test(digits);
    bytes[length++] = isEscape ? parseInt(digits, 16) : bytes[i]!;
    if (isEscape) i += 2;
  }
  return bytes.subarray(0, length);
}

function decodeBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
