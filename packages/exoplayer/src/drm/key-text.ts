/** Reads 16 bytes written in hex, as a UUID, or in either alphabet of base 64. Gives `undefined` for anything else. */
export function parseKeyText(text: unknown): Uint8Array | undefined {
  if (typeof text !== 'string') return undefined;
  if (/^[\w+/-]{22}(==)?$/.test(text)) {
    return Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
  }
  const hex = text.replace(/^0x|-/gi, '');
  return /^[\da-f]{32}$/i.test(hex) ? Uint8Array.from(hex.match(/../g)!, (pair) => parseInt(pair, 16)) : undefined;
}

/** Rewrites hex as base64url with no padding, as ClearKey messages have it. */
export function hexToBase64Url(hex: string): string {
  const bytes = hex.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16)));
  return btoa(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
