import { PlaybackError } from '@exoweb/common';
import type { DataSpec, ResourceVersion } from './data-source';
import { describeUri } from './describe-uri';

/** Throws if `actual` is seen not to be the version that `spec` expects. Bytes of two versions must never be joined. */
export function checkVersion({ uri, expectedVersion }: DataSpec, actual: ResourceVersion): void {
  if (!expectedVersion || !hasChanged(expectedVersion, actual)) return;
  const description = `${describeUri(uri)} changed while it was being read; prepare again to play the new version`;
  throw new PlaybackError('io-bad-response', description, { uri });
}

function hasChanged(a: ResourceVersion, b: ResourceVersion): boolean {
  if (isSame(a.totalLength, b.totalLength) === false) return true;
  // The servers behind one name often disagree on one validator for the same file, so a match of either is enough.
  const verdicts = [isSame(entityTag(a), entityTag(b)), isSame(a.headers['last-modified'], b.headers['last-modified'])];
  return verdicts.includes(false) && !verdicts.includes(true);
}

function isSame<T>(a: T | undefined, b: T | undefined): boolean | undefined {
  return a === undefined || b === undefined ? undefined : a === b;
}

/** Servers weaken a tag, or add a suffix to it, when they compress the same bytes. */
function entityTag({ headers }: ResourceVersion): string | undefined {
  return headers['etag']?.replace(/^W\/|-(gzip|br|zstd)(?="$)/g, '');
}
