// Apple's "MPEG-2 Stream Encryption Format for HTTP Live Streaming".

import { PlaybackError } from '@exoweb/common';
import { describeCodec } from '../decoder/codec-name';
import { applyPattern, decryptRuns, type Run } from './cipher-runs';

const SOUND_LEADER_BYTES: number = 16;
const SLICE_LEADER_BYTES: number = 32;
const MAX_CLEAR_SLICE_BYTES: number = 48;

type Decrypt = (bytes: Uint8Array) => Uint8Array;

/** Decrypts a sample of a transport stream or of packed audio in place. The result may be shorter. */
export function decryptSampleAes(data: Uint8Array, codec: string, decrypt: Decrypt): Uint8Array {
  if (codec.startsWith('avc')) return decryptH264(data, decrypt);
  if (!/^(mp4a\.(40|6[678])|[ae]c-3)/.test(codec)) {
    throw new PlaybackError('drm-unsupported', `SAMPLE-AES is not supported for ${describeCodec({ codec })}`);
  }
  const frames: Run[] = codec === 'ec-3' ? findSyncframes(data) : [[0, data.length]];
  const runs = frames.flatMap(([start, end]) => applyPattern([Math.min(start + SOUND_LEADER_BYTES, end), end]));
  decryptRuns(data, runs, decrypt);
  return data;
}

/** Each syncframe of an E-AC-3 sample has a leader of its own. */
function findSyncframes(data: Uint8Array): Run[] {
  const frames: Run[] = [];
  for (let start = 0; start + 4 <= data.length;) {
    const size = ((((data[start + 2]! & 7) << 8) | data[start + 3]!) + 1) * 2;
    frames.push([start, (start = Math.min(start + size, data.length))]);
  }
  return frames;
}

/** An encrypted slice has had emulation prevention applied a second time, which has to come off first. */
function decryptH264(data: Uint8Array, decrypt: Decrypt): Uint8Array {
  let length = 0;
  let copied = 0;
  const copyTo = (end: number): void => {
    data.copyWithin(length, copied, end);
    length += end - copied;
    copied = end;
  };
  for (const [start, end] of findUnits(data)) {
    const type = data[start]! & 0x1f;
    if ((type !== 1 && type !== 5) || end - start <= MAX_CLEAR_SLICE_BYTES) continue;
    copyTo(start);
    const unitStart = length;
    for (const at of findAfterZeros(data.subarray(start, end), 3)) {
      copyTo(start + at);
      copied++;
    }
    copyTo(end);
    // A block is encrypted only if something follows it.
    const range: Run = [Math.min(unitStart + SLICE_LEADER_BYTES, length - 1), length - 1];
    decryptRuns(data, applyPattern(range, 1, 9), decrypt);
  }
  copyTo(data.length);
  return data.subarray(0, length);
}

/** The NAL units between start codes, without the zeros that follow them. */
function findUnits(data: Uint8Array): Run[] {
  return findAfterZeros(data, 1).map((at, index, all): Run => {
    let end = all[index + 1] ?? data.length;
    while (end > at + 1 && data[end - 1] === 0) end--;
    return [at + 1, end];
  });
}

/** Where a byte comes after two zeros. */
function findAfterZeros(data: Uint8Array, byte: number): number[] {
  const found: number[] = [];
  for (let at = data.indexOf(byte, 2); at >= 0; at = data.indexOf(byte, at + 1)) {
    if (data[at - 1] === 0 && data[at - 2] === 0) found.push(at);
  }
  return found;
}
