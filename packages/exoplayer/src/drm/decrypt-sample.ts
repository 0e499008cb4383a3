import { PlaybackError, type SampleEncryption } from '@exoweb/common';
import { applyPattern, BLOCK_BYTES, decryptCbc, decryptCtr, decryptRuns, type Run } from './cipher-runs';
import { decryptSampleAes } from './sample-aes';

/** The schemes that `decryptSample` takes. */
export const SCHEMES: readonly string[] = ['cenc', 'cens', 'cbc1', 'cbcs', 'webm', 'sample-aes'];

/** Gives a clear copy of a sample's data, by ISO 23001-7 or one of its kin. Throws a PlaybackError if it cannot. */
export function decryptSample(
  data: Uint8Array,
  { iv: stated, subsamples, pattern }: SampleEncryption,
  key: Uint8Array,
  scheme: string,
  codec: string,
): Uint8Array {
  if (!SCHEMES.includes(scheme)) {
    throw new PlaybackError('drm-unsupported', `the encryption scheme ${JSON.stringify(scheme)} is not supported`);
  }
  if (stated.length !== 8 && stated.length !== BLOCK_BYTES) {
    throw new PlaybackError('container-malformed', `a sample has an IV of ${stated.length} bytes, not 8 or 16`);
  }
  const iv = new Uint8Array(BLOCK_BYTES);
  iv.set(stated);
  const cbc = (bytes: Uint8Array): Uint8Array => decryptCbc(key, iv, bytes);
  const ctr = (bytes: Uint8Array): Uint8Array => decryptCtr(key, iv, bytes);
  // `slice` would not copy a Node Buffer.
  const clear = new Uint8Array(data);
  if (scheme === 'sample-aes') return decryptSampleAes(clear, codec, cbc);
  const ranges = findProtectedRanges(data.length, subsamples);
  const toRuns = (range: Run): Run[] => applyPattern(range, pattern?.encryptedBlocks, pattern?.clearBlocks);
  // Only in cbcs does each subsample start again from the IV.
  if (scheme === 'cbcs') for (const range of ranges) decryptRuns(clear, toRuns(range), cbc);
  else if (scheme === 'cbc1') decryptRuns(clear, ranges.flatMap(toRuns), cbc);
  else decryptRuns(clear, scheme === 'cens' ? ranges.flatMap(toRuns) : ranges, ctr);
  return clear;
}

function findProtectedRanges(size: number, subsamples: SampleEncryption['subsamples']): Run[] {
  if (!subsamples?.length) return [[0, size]];
  let at = 0;
  const ranges = subsamples.map(({ clearBytes, encryptedBytes }): Run => [(at += clearBytes), (at += encryptedBytes)]);
  if (at !== size || subsamples.some(({ clearBytes, encryptedBytes }) => clearBytes < 0 || encryptedBytes < 0)) {
    throw new PlaybackError('container-malformed', `the subsamples of a sample of ${size} bytes do not add up to it`);
  }
  return ranges;
}
