import { EbmlError } from './ebml-error';

/** Reads an unsigned integer. Throws `invalid-value` above 2^53: keep UIDs, which are random, as bytes. */
export function readUint(data: Uint8Array): number {
  return readInteger(data, 0);
}

/** Reads a signed integer or a date. Throws `invalid-value` if its magnitude is above 2^53. */
export function readInt(data: Uint8Array): number {
  return readInteger(data, (data[0] ?? 0) & 0x80 ? -1 : 0);
}

/** Reads a float. Throws `invalid-value` unless it has 0, 4 or 8 bytes. */
export function readFloat(data: Uint8Array): number {
  if (data.length === 0) return 0;
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (data.length === 4) return view.getFloat32(0);
  if (data.length === 8) return view.getFloat64(0);
  throw new EbmlError('invalid-value', `a float has ${data.length} bytes`);
}

/** Reads ASCII or UTF-8 text, up to the zero bytes that may pad it. */
export function readString(data: Uint8Array): string {
  const end = data.indexOf(0);
  return new TextDecoder().decode(end < 0 ? data : data.subarray(0, end));
}

function readInteger(data: Uint8Array, signExtension: number): number {
  if (data.length > 8) throw new EbmlError('invalid-value', `an integer has ${data.length} bytes`);
  let value = signExtension;
  for (const byte of data) value = value * 256 + byte;
  if (!Number.isSafeInteger(value)) throw new EbmlError('invalid-value', 'an integer is above 2^53');
  return value;
}
