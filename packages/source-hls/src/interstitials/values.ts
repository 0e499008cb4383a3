import { UriResolver } from '../playlist/uri-resolver';

/** As in playlists: thirty years, which is still an exact number of microseconds. */
const MAX_SECONDS: number = 1e9;

/** Reads seconds that are not negative, from a number or its text. Anything else gives `undefined`. */
export function toMicroseconds(value: unknown): number | undefined {
  const seconds = typeof value === 'string' && /^\s*\+?[\d.][\d.e+-]*\s*$/i.test(value) ? Number(value) : value;
  return typeof seconds === 'number' && seconds >= 0 && seconds <= MAX_SECONDS ? Math.round(seconds * 1e6) : undefined;
}

/** Makes the URI of an asset or a list absolute. Gives `undefined` unless it is http or https. */
export function resolveAssetUri(reference: string, baseUri: string): string | undefined {
  const uri = reference.trim() && new UriResolver(baseUri).resolve(reference);
  return uri && /^https?:/.test(uri) ? uri : undefined;
}

/** Adds a query parameter that is not there yet. The rest is left byte for byte, as it may be signed. */
export function withParameter(uri: string, name: string, value: string): string {
  const url = new URL(uri);
  if (!url.searchParams.has(name)) url.search += `${url.search && '&'}${name}=${encodeURIComponent(value)}`;
  return url.href;
}
