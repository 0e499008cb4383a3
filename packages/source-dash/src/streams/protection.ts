import type { Protection } from '@exoweb/common';
import type { ContentProtection } from '../mpd/model';

const MP4_PROTECTION: string = 'urn:mpeg:dash:mp4protection:2011';
const CLEAR_KEY_SYSTEMS: readonly (string | undefined)[] = [
  'e2719d58-a985-b3c9-781a-b030af78d30e',
  '1077efec-c0b2-4d02-ace3-3c1e52e2fb4b',
];

/** What the `ContentProtection` elements of a representation say together. */
export function toProtection(elements: readonly ContentProtection[]): Protection | undefined {
  if (elements.length === 0) return undefined;
  const keyId = elements.flatMap(({ defaultKeyIds }) => defaultKeyIds).find((id) => /[^0]/.test(id));
  return {
    scheme: elements.find(({ schemeIdUri }) => schemeIdUri === MP4_PROTECTION)?.value ?? 'cenc',
    defaultKeyId: keyId ? Uint8Array.from(keyId.match(/../g)!, (pair) => parseInt(pair, 16)) : undefined,
    licenseUri: elements.find((each) => each.licenseUrl && CLEAR_KEY_SYSTEMS.includes(each.systemId))?.licenseUrl,
    systems: elements.flatMap(({ systemId, pssh }) =>
      systemId ? [{ systemId: systemId.replaceAll('-', ''), data: pssh ?? new Uint8Array() }] : [],
    ),
  };
}
