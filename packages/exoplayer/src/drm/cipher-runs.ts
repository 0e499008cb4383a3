import { cbc, ctr } from '@noble/ciphers/aes';

/** The size of an AES block. */
export const BLOCK_BYTES: number = 16;

/** A stretch of encrypted bytes. */
export type Run = readonly [start: number, end: number];

/** AES-CBC over whole blocks. */
export function decryptCbc(key: Uint8Array, iv: Uint8Array, bytes: Uint8Array): Uint8Array {
  return cbc(key, iv, { disablePadding: true }).decrypt(bytes);
}

/** AES-CTR as Common Encryption has it: only the low eight bytes count, and they wrap without a carry. */
export function decryptCtr(key: Uint8Array, iv: Uint8Array, bytes: Uint8Array): Uint8Array {
  const blocksLeft = 2n ** 64n - new DataView(iv.buffer, iv.byteOffset).getBigUint64(8);
  const wrapAt = Number(blocksLeft) * BLOCK_BYTES;
  const clear = ctr(key, iv).decrypt(bytes);
  if (wrapAt < bytes.length) clear.set(ctr(key, iv.slice().fill(0, 8)).decrypt(bytes.subarray(wrapAt)), wrapAt);
  return clear;
}

/** Decrypts runs in place, as if they were joined. One call of the cipher for all saves expanding the key for each. */
export function decryptRuns(data: Uint8Array, runs: readonly Run[], decrypt: (bytes: Uint8Array) => Uint8Array): void {
  const joined = new Uint8Array(runs.reduce((size, [start, end]) => size + end - start, 0));
  if (joined.length === 0) return;
  let at = 0;
  for (const [start, end] of runs) {
    joined.set(data.subarray(start, end), at);
    at += end - start;
  }
  const clear = decrypt(joined);
  at = 0;
  for (const [start, end] of runs) data.set(clear.subarray(at, (at += end - start)), start);
}

/** The encrypted runs of a pattern over a range. Less than a block at the end stays clear. */
export function applyPattern([start, end]: Run, encryptedBlocks: number = 0, clearBlocks: number = 0): Run[] {
  const wholeEnd = end - ((end - start) % BLOCK_BYTES);
  if (encryptedBlocks === 0 || clearBlocks === 0) return wholeEnd > start ? [[start, wholeEnd]] : [];
  const runs: Run[] = [];
  for (let at = start; at < wholeEnd; at += (encryptedBlocks + clearBlocks) * BLOCK_BYTES) {
    runs.push([at, Math.min(at + encryptedBlocks * BLOCK_BYTES, wholeEnd)]);
  }
  return runs;
}
