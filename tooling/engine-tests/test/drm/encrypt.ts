// Encrypts as the specifications say, a block at a time, with nothing of the player's.
import { createCipheriv } from 'node:crypto';

const aes = (key, block) => createCipheriv('aes-128-ecb', key, null).setAutoPadding(false).update(block);
const xor = (a, b) => a.map((byte, i) => byte ^ b[i]);
const padded = (iv) => Buffer.concat([iv], 16);

export function encryptSample(data, scheme, key, { iv, subsamples, pattern }) {
  const out = Buffer.from(data);
  const counter = padded(iv);
  let [chain, stream, at] = [padded(iv), [], 0];
  const nextStreamByte = () => {
    if (stream.length === 0) {
      stream = [...aes(key, counter)];
      counter.writeBigUInt64BE(BigInt.asUintN(64, counter.readBigUInt64BE(8) + 1n), 8);
    }
    return stream.shift();
  };
  for (const { clearBytes, encryptedBytes } of subsamples ?? [{ clearBytes: 0, encryptedBytes: out.length }]) {
    const range = out.subarray((at += clearBytes), (at += encryptedBytes));
    if (scheme === 'cbcs') chain = padded(iv);
    for (let index = 0; index * 16 < range.length; index++) {
      const block = range.subarray(index * 16, index * 16 + 16);
      const isSkipped = pattern && index % (pattern.encryptedBlocks + pattern.clearBlocks) >= pattern.encryptedBlocks;
      if (isSkipped || (block.length < 16 && scheme !== 'cenc' && scheme !== 'webm')) continue;
      if (scheme.startsWith('cbc')) block.set((chain = aes(key, xor(block, chain))));
      else block.set(block.map((byte) => byte ^ nextStreamByte()));
    }
  }
  return out;
}

/** SAMPLE-AES for a frame of sound whose first `clearBytes` are its header and its leader. */
export function encryptSound(frame, clearBytes, key, iv) {
  const subsamples = [{ clearBytes, encryptedBytes: frame.length - clearBytes }];
  return encryptSample(frame, 'cbcs', key, { iv, subsamples });
}

export function escape(bytes) {
  const out = [];
  for (const byte of bytes) {
    if (byte <= 3 && out.at(-1) === 0 && out.at(-2) === 0) out.push(3);
    out.push(byte);
  }
  return Buffer.from(out);
}

/** SAMPLE-AES for an H.264 slice without its start code. */
export function encryptSlice(unit, key, iv) {
  if (unit.length <= 48) return unit;
  const out = Buffer.from(unit);
  const cipher = createCipheriv('aes-128-cbc', key, iv).setAutoPadding(false);
  for (let at = 32; out.length - at > 16; at += 160) out.set(cipher.update(out.subarray(at, at + 16)), at);
  return escape(out);
}
