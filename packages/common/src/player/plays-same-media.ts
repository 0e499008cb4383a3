import type { MediaItem } from '../media-item';
import { isSameValue } from './same-value';

/**
 * Whether two items differ at most in `id`, `metadata` and which `adBreaks` they list, so that one can replace the other
 * without interruption.
 */
export function playsSameMedia(a: MediaItem, b: MediaItem): boolean {
  const labels = { id: undefined, metadata: undefined };
  return isSameValue({ ...a, ...labels, adBreaks: !a.adBreaks }, { ...b, ...labels, adBreaks: !b.adBreaks });
}
