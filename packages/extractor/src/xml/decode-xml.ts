/**
 * Decodes a document by its byte order mark, the zeros of UTF-16, or the encoding that it declares, and otherwise as
 * UTF-8. It never throws: bytes that are not of the encoding become U+FFFD.
 */
export function decodeXml(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return decode(bytes, 'utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return decode(bytes, 'utf-16be');
  const text = decode(bytes, 'utf-8');
  // A legacy encoding all but never forms valid UTF-8, while a declaration often outlives a conversion.
  if (!text.includes('\ufffd')) return text;
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(text.slice(0, 256))?.[1];
  if (declared === undefined || /^(?:utf|ucs|unicode)/i.test(declared)) return text;
  try {
    return decode(bytes, declared);
  } catch {
    return text;
  }
}

function decode(bytes: Uint8Array, encoding: string): string {
  return new TextDecoder(encoding).decode(bytes);
}
