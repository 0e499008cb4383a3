import type { Format, Protection, TrackGroup } from '@exoweb/common';
import { SCHEMES } from './decrypt-sample';
import { findUnsupportedSystems } from './describe-protection';
import type { KeyRing } from './key-ring';

/**
 * The formats to report as unsupported. One that lacks its key is among them only if something else can play in its
 * place, or no key is in prospect. Otherwise it plays as far as it is clear, and then fails with its key id.
 */
export function findLockedFormats(groups: readonly TrackGroup[], keys: KeyRing): Set<Format> {
  const isOpen = ({ protection }: Format): boolean =>
    !protection || (SCHEMES.includes(protection.scheme) && keys.mayHaveKeys(protection));
  const hasOpen = (candidates: readonly TrackGroup[]): boolean =>
    candidates.some(({ formats }) => formats.some(isOpen));
  const hasClearMedia = hasOpen(groups.filter(({ type }) => type === 'video' || type === 'audio'));
  const isHopeless = (protection: Protection): boolean =>
    !SCHEMES.includes(protection.scheme) ||
    (!keys.isConfigured &&
      (hasClearMedia || !protection.defaultKeyId || findUnsupportedSystems(protection).length > 0));
  const locked = groups.flatMap(({ type, formats }) => {
    const hasAlternative = hasOpen(groups.filter((group) => group.type === type));
    return formats.filter((format) => !isOpen(format) && (hasAlternative || isHopeless(format.protection!)));
  });
  return new Set(locked);
}
