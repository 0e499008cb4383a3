import { Buffer } from 'node:buffer';

export const concat = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Uint8Array.from(part))));

const idBytes = (id) => Buffer.from(id.toString(16), 'hex');

export function element(id, ...parts) {
  const data = concat(...parts);
  return concat(idBytes(id), data.length < 127 ? [0x80 | data.length] : sizeBytes(data.length), data);
}

/** An element that claims a size, whatever it holds. */
export const claiming = (id, size, ...parts) => concat(idBytes(id), sizeBytes(size), ...parts);

export const unsized = (id, ...parts) => concat(idBytes(id), [0xff], ...parts);

const sizeBytes = (size) => Buffer.from(`01${size.toString(16).padStart(14, '0')}`, 'hex');
