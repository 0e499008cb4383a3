export const bytes = (...parts) =>
  new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'number' ? [part] : part))));

/** Packs `[width, value]` fields, most significant bit first. */
export function bits(...fields) {
  const digits = fields.map(([width, value]) => BigInt(value).toString(2).padStart(width, '0')).join('');
  return Uint8Array.from(digits.match(/.{8}/g), (byte) => parseInt(byte, 2));
}

const syncsafe = (size) => [21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f);

/** A version 2.4 tag of `[id, ...content]` frames. */
export function id3(...frames) {
  const body = bytes(
    ...frames.map(([id, ...parts]) => bytes(id, syncsafe(bytes(...parts).length), 0, 0, bytes(...parts))),
  );
  return bytes('ID3', 4, 0, 0, syncsafe(body.length), body);
}

export function emsg({ version = 1, scheme = 'urn:test', value = '', id = 1, timeMs = 0, durationMs = 0, data = '' }) {
  const names = bytes(scheme, 0, value, 0);
  const times = bits([32, 1000], [version ? 64 : 32, timeMs], [32, durationMs], [32, id]);
  const body = bytes(version, 0, 0, 0, ...(version ? [times, names] : [names, times]), data);
  return bytes(bits([32, 8 + body.length]), 'emsg', body);
}

export function withCrc(section) {
  let crc = 0xffffffffn;
  for (const byte of section) {
    crc ^= BigInt(byte) << 24n;
    for (let i = 0; i < 8; i++) crc = crc & 0x80000000n ? (crc << 1n) ^ 0x104c11db7n : crc << 1n;
  }
  return bytes(section, bits([32, crc]));
}

export function splice(type, command, { adjustment = 0, isEncrypted = false, length = command.length } = {}) {
  const header = bits([8, 0], [1, isEncrypted], [6, 0], [33, adjustment], [20, 0xfff], [12, length], [8, type]);
  const body = bytes(header, command, 0, 0);
  return withCrc(bytes(0xfc, bits([4, 3], [12, body.length + 4]), body));
}

export const spliceTime = (ticks) => bits([7, 0x7f], [33, ticks]);

export function camm(type, ...values) {
  return bytes(0, 0, type, 0, new Uint8Array(new Float32Array(values).buffer));
}

export const PNG = bytes([0x89], 'PNG\r\n\x1a\n', 1, 2, 3);
