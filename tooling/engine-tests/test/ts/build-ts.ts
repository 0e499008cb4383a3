// Writes transport streams, and H.264 that has true headers but no pictures in it.

export const VIDEO = 0x100;
export const AUDIO = 0x101;
export const MAP = 0x1000;
export const H264 = { pid: VIDEO, type: 0x1b };
export const AAC = { pid: AUDIO, type: 0x0f };
/** 25 pictures a second, and 1024 samples at 48 kHz, in ticks. */
export const PICTURE = 3600;
export const SOUND = 1920;

export const concat = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Uint8Array.from(part))));
export const ascii = (text) => [...Buffer.from(text, 'latin1')];
export const descriptor = (tag, ...body) => [tag, body.length, ...body];
export const packetsOf = (bytes) =>
  Array.from({ length: bytes.length / 188 }, (_, i) => bytes.subarray(188 * i, 188 * i + 188));
export const timesOf = (track) => track.samples.map(({ timeUs }) => timeUs);
export const range = (from, to, scale = 1) =>
  Array.from({ length: to - from }, (_, i) => Math.round((from + i) * scale));
export const messagesOf = ({ warnings }) => warnings.map(({ message }) => message);
const short = (value) => [value >> 8, value & 0xff];

export function section(tableId, body) {
  const bytes = [tableId, ...short(0xb000 | (body.length + 4)), ...body];
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  }
  return [...bytes, ...short(crc >>> 16), ...short(crc & 0xffff)];
}

function timestamp(prefix, ticks) {
  ticks = ((ticks % 2 ** 33) + 2 ** 33) % 2 ** 33;
  const low = ticks % 2 ** 30;
  const high = (prefix << 4) | (Math.floor(ticks / 2 ** 30) << 1) | 1;
  return [high, ...short(((low >> 15) << 1) | 1), ...short(((low & 0x7fff) << 1) | 1)];
}

export class Muxer {
  packets = [];
  #counters = new Map();

  constructor(streams) {
    if (streams) this.list([[1, MAP]]).map(streams);
  }

  /** Returns what has been written since the last call. */
  take() {
    return new Uint8Array(Buffer.concat(this.packets.splice(0)));
  }

  list(programs) {
    const entries = programs.flatMap(([number, pid]) => [...short(number), ...short(0xe000 | pid)]);
    return this.unit(0, [0, ...section(0, [0, 1, 0xc1, 0, 0, ...entries])]);
  }

  map(streams, { number = 1, pid = MAP, descriptors = [] } = {}) {
    const loop = (bytes) => [...short(0xf000 | bytes.length), ...bytes];
    const entries = streams.flatMap((one) => [one.type, ...short(0xe000 | one.pid), ...loop(one.descriptors ?? [])]);
    return this.unit(pid, [
      0,
      ...section(2, [...short(number), 0xc1, 0, 0, 0xe1, 0, ...loop(descriptors), ...entries]),
    ]);
  }

  pes(pid, ticks, payload, { hasLength = pid !== VIDEO, decodeTicks = undefined, ...options } = {}) {
    const stamps = [ticks, decodeTicks].filter((value) => value !== undefined);
    const fields = stamps.flatMap((value, i) => timestamp(i ? 1 : 1 + stamps.length, value));
    const length = hasLength ? 3 + fields.length + payload.length : 0;
    const header = [0, 0, 1, 0xe0, ...short(length), 0x80, [0, 0x80, 0xc0][stamps.length], fields.length];
    return this.unit(pid, concat(header, fields, payload), options);
  }

  unit(pid, bytes, { firstBytes = 184, isMarked = false, isScrambled = false } = {}) {
    for (let at = 0; at < bytes.length;) {
      const size = Math.min(at ? 184 : isMarked ? 182 : firstBytes, bytes.length - at);
      const counter = this.#counters.get(pid) ?? 0;
      this.#counters.set(pid, (counter + 1) % 16);
      const packet = Buffer.alloc(188, 0xff);
      const control = (isScrambled ? 0x80 : 0) | (size < 184 ? 0x30 : 0x10) | counter;
      packet.set([0x47, ...short((at ? 0 : 0x4000) | pid), control, 183 - size, isMarked && !at ? 0x80 : 0]);
      packet.set(bytes.slice(at, at + size), 188 - size);
      this.packets.push(packet);
      at += size;
    }
    return this;
  }

  /** Pictures and sound, in order of their times but for `soundLead`. */
  play(seconds, { from = 90_000, gop = 25, pictureBytes = 200, soundLead = 0, video = VIDEO, audio = AUDIO } = {}) {
    const events = [
      ...range(0, video ? seconds * 25 : 0).map((i) => ({ at: i * PICTURE, i, isPicture: true })),
      ...range(0, audio ? Math.floor((seconds * 90_000) / SOUND) : 0).map((i) => ({ at: i * SOUND - soundLead, i })),
    ];
    for (const { i, isPicture } of events.sort((a, b) => a.at - b.at)) {
      if (isPicture) this.pes(video, from + i * PICTURE, picture(i % gop, { size: pictureBytes }));
      else this.pes(audio, from + i * SOUND, adts(i));
    }
    return this;
  }
}

/** An ADTS frame of 48 kHz stereo whose payload is `size` copies of a mark. */
export function adts(mark, size = 40) {
  const length = size + 7;
  const header = [0xff, 0xf1, 0x4c, 0x80 | (length >> 11), (length >> 3) & 0xff, ((length & 7) << 5) | 0x1f, 0xfc];
  return concat(header, new Uint8Array(size).fill(mark % 200));
}

export const bits = (value, count) => value.toString(2).padStart(count, '0');
export const pack = (text) => text.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
const golomb = (value) => bits(value + 1, 2 * Math.floor(Math.log2(value + 1)) + 1);
const unit = (header, text) => [0, 0, 0, 1, header, ...pack(`${text}1`)];

export const DELIMITER = unit(0x09, '111');
export const PPS = unit(0x68, '1100111001110000');
export const recoveryPoint = (frames) => [0, 0, 1, 6, 5, 3, 0, 0, 3, 1, 6, 1, ...pack(`${golomb(frames)}10001`), 0x80];

/** Main profile, with four bits of frame number and eight of picture order. */
export function sps({ width = 320, hasFields = false } = {}) {
  const size = golomb(width / 16 - 1) + golomb(hasFields ? 5 : 11) + (hasFields ? '00' : '1');
  return unit(0x67, `${bits(0x4d401e, 24)}111${golomb(4)}${golomb(2)}0${size}100`);
}

export function slice(kind, { number = 0, order = 2 * number, field = '', firstBlock = 0, size = 30 } = {}) {
  const type = { IDR: 7, I: 7, P: 5, B: 6 }[kind];
  const start = golomb(firstBlock) + golomb(type) + '1' + bits(number % 16, 4) + field + (kind === 'IDR' ? '1' : '');
  return concat(unit(kind === 'IDR' ? 0x65 : 0x41, start + bits(order % 256, 8)), new Uint8Array(size).fill(0xaa));
}

/** The picture that is `number` after a keyframe. */
export function picture(number, { size = 30, hasDelimiter = true, width = 320 } = {}) {
  const sets = number === 0 ? [...sps({ width }), ...PPS] : [];
  return concat(hasDelimiter ? DELIMITER : [], sets, slice(number === 0 ? 'IDR' : 'P', { number, size }));
}

export function id3(size) {
  return concat(ascii('ID3'), [4, 0, 0, 0, 0, size >> 7, size & 0x7f], new Uint8Array(size).fill(7));
}
