import { PlaybackError } from '@exoweb/common';
import type { DataSpec } from './data-source';
import { describeUri } from './describe-uri';

/** The offsets of the first byte of a range and of the byte after its last, which may be `Infinity`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** The range that `spec` asks for, cut to `totalLength`. Throws if it is not a range, or starts past the end. */
export function resolveRange(spec: DataSpec, totalLength: number = Infinity): ByteRange {
  const { position = 0, length } = spec;
  if (![position, length ?? 0].every((value) => Number.isSafeInteger(value) && value >= 0)) {
    const description = `${length ?? 'all'} bytes from ${position} is not a range of ${describeUri(spec.uri)}`;
    throw new PlaybackError('io-position-out-of-range', description, { uri: spec.uri });
  }
  if (position > totalLength) throw outOfRangeError(spec);
  return { start: position, end: Math.min(position + (length ?? Infinity), totalLength) };
}

/** The error for a range that starts past the end of its resource. */
export function outOfRangeError({ uri, position }: DataSpec): PlaybackError {
  const description = `byte ${position} is past the end of ${describeUri(uri)}; the file may be truncated`;
  return new PlaybackError('io-position-out-of-range', description, { uri });
}
