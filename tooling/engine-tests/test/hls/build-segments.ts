import { createCipheriv } from 'node:crypto';
import { AAC, adts, ascii, AUDIO, concat, H264, Muxer, picture, SOUND, VIDEO } from '../ts/build-ts';

export const SECOND = 90_000;
export const WRAP = 2 ** 33;
const FRAME = SECOND / 5;

/**
 * Segments of one second, by name: five pictures a second and AAC, which starts a packet before them. `shift` gives what
 * to add to the timestamps at a time in the stream, and `has` whether a second has a track.
 */
export function tsSegments(name, count, options = {}) {
  const { from = 10 * SECOND, gop = 5, width, shift = () => 0, has = () => true, listed = () => [H264, AAC] } = options;
  const muxer = new Muxer();
  const files = {};
  for (let index = 0; index < count; index++) {
    muxer.list([[1, 0x1000]]).map(listed(index));
    for (let at = index ? index * SECOND : -SOUND; at < (index + 1) * SECOND; at += 240) {
      const ticks = from + at + shift(Math.max(0, at) / SECOND);
      if (at % FRAME === 0 && has('video', index)) muxer.pes(VIDEO, ticks, picture((at / FRAME) % gop, { width }));
      if (at % SOUND === 0 && has('audio', index)) muxer.pes(AUDIO, ticks, adts(1 + at / SOUND));
    }
    files[`${name}${index}.ts`] = muxer.take();
  }
  return files;
}

export const videoOnly = { has: (type) => type === 'video', listed: () => [H264] };
export const audioOnly = { has: (type) => type === 'audio', listed: () => [AAC] };

export function id3Tag(...frames) {
  const body = frames.flatMap(([id, content]) => [...ascii(id), 0, 0, 0, content.length, 0, 0, ...content]);
  return concat(ascii('ID3'), [4, 0, 0, 0, 0, body.length >> 7, body.length & 0x7f], body);
}

export function timestampFrame(ticks) {
  const stamp = Buffer.alloc(8);
  stamp.writeBigUInt64BE(BigInt(ticks % WRAP));
  return ['PRIV', [...ascii('com.apple.streaming.transportStreamTimestamp\0'), ...stamp]];
}

export function encrypt(bytes, key, iv) {
  const cipher = createCipheriv('aes-128-cbc', key, iv);
  return concat(cipher.update(bytes), cipher.final());
}

/** A multivariant playlist of variants, each `[uri, attributes]`, and of other lines. */
export function multivariant(...lines) {
  const toLine = (line) => (Array.isArray(line) ? `#EXT-X-STREAM-INF:${line[1]}\n${line[0]}` : line);
  return ['#EXTM3U', ...lines.map(toLine), ''].join('\n');
}
