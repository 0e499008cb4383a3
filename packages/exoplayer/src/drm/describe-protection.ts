import type { Protection } from '@exoweb/common';

/** By the first eight digits of the system id. */
const SYSTEM_NAMES: Readonly<Record<string, string>> = {
  edef8ba9: 'Widevine',
  '9a04f079': 'PlayReady',
  '94ce86fb': 'FairPlay',
};

/** Writes bytes as lower-case hex, the form in which key ids are compared and shown. */
export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** The names of a track's DRM systems that the player knows of and does not support. */
export function findUnsupportedSystems({ systems = [] }: Protection): string[] {
  return [...new Set(systems.flatMap(({ systemId }) => SYSTEM_NAMES[systemId.slice(0, 8)] ?? []))];
}

/** Ends a sentence that starts with the name of a track that cannot be decrypted. */
export function describeProtection(protection: Protection): string {
  const { scheme, defaultKeyId } = protection;
  const names = findUnsupportedSystems(protection);
  const how = `is encrypted (${scheme}${defaultKeyId ? `, key id ${toHex(defaultKeyId)}` : ''})`;
  return names.length > 0 ? `${how} for ${names.join(' or ')}, which is not supported` : how;
}
