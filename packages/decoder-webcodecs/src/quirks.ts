/**
 * Whether a codec failed because the browser took it back. WebCodecs lets a browser reclaim a codec that has been idle
 * for 10 s or is in a hidden tab, and reports that as a QuotaExceededError. Nothing is wrong with the media.
 */
export function isReclaimed(error: DOMException): boolean {
  return error.name === 'QuotaExceededError';
}

/**
 * Whether `decode` threw because a chunk marked as a keyframe is not one. Chromium inspects the first chunk after a
 * configure or a flush, and throws a DataError that leaves the codec usable. Containers do mislabel frames.
 */
export function isRefusedKeyframe(thrown: unknown): boolean {
  return thrown instanceof DOMException && thrown.name === 'DataError';
}
