import type { MediaItem } from '@exoweb/common';

/** An item's title, or else the name of its file. */
export function nameOf({ metadata, uri, data }: MediaItem): string {
  return metadata?.title ?? (data ? uri : fileNameOf(uri));
}

/** The last part of a URL's path, or the whole URL if that is empty. */
export function fileNameOf(uri: string): string {
  const name = /[^/]*$/.exec(uri.split(/[?#]/)[0]!)![0] || uri;
  try {
    return decodeURIComponent(name);
  } catch {
    // A percent sign that starts no escape stands for itself.
    return name;
  }
}

/** Such as `750 kbit/s` or `2.5 Mbit/s`. */
export function formatBitrate(bitsPerSecond: number): string {
  if (bitsPerSecond < 999_500) return `${Math.round(bitsPerSecond / 1000)} kbit/s`;
  return `${Number((bitsPerSecond / 1e6).toFixed(1))} Mbit/s`;
}
