import { malformed } from '../io/malformed';

/** The most that a file may declare. The README says how these compare with real files. */
export const LIMITS = {
  'bytes in a moov box': 256 * 2 ** 20,
  'bytes in a moof, sidx, mfra or emsg box': 16 * 2 ** 20,
  'bytes in a sample': 256 * 2 ** 20,
  'boxes in one box': 2 ** 16,
  tracks: 256,
  'sample descriptions in a track': 1024,
  'keys in a track or fragment': 2 ** 16,
  chapters: 10_000,
  'edits in a track': 2 ** 20,
  'samples in a track': 2 ** 25,
  'samples in a fragment': 2 ** 22,
} as const;

/** Returns `count`, or throws `container-malformed` if it is over the named limit. */
export function withinLimit(count: number, name: keyof typeof LIMITS): number {
  if (count > LIMITS[name]) throw malformed(`the MP4 file exceeds the limit of ${LIMITS[name]} ${name}`);
  return count;
}

/**
 * Throws `container-malformed` if more samples are said to lie in the file's first bytes than there are bytes. Samples
 * that overlap would let a small file cause any amount of work.
 */
export function withinBytes(sampleCount: number, byteCount: number): void {
  if (sampleCount > byteCount) throw malformed('the MP4 file lists more samples than it has bytes');
}
