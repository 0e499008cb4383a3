import type { ContainerFormat } from '../extractor';
import { PACKET_BYTES, PACKET_STRIDES, SYNC_BYTE } from './packet-layout';

/** How far in the first packet may be. */
const MAX_JUNK_BYTES: number = 8 * 1024;
/** How many packets in a row it takes. After junk there are far more places for chance to strike. */
const RUN_AT_START: number = 3;
const RUN_AFTER_JUNK: number = 6;

/** An MPEG-2 transport stream, with packets of 188, 192 or 204 bytes. */
export const tsFormat: ContainerFormat = {
  name: 'MPEG-TS',
  extensions: ['ts', 'm2ts', 'mts', 'm2t'],
  mimeTypes: ['video/mp2t'],
  sniff(head: Uint8Array): boolean | undefined {
    const searched = head.subarray(0, MAX_JUNK_BYTES);
    let isDecided = searched.length === MAX_JUNK_BYTES;
    for (let at = searched.indexOf(SYNC_BYTE); at >= 0; at = searched.indexOf(SYNC_BYTE, at + 1)) {
      for (const stride of PACKET_STRIDES) {
        const verdict = hasRun(head, at, stride);
        if (verdict) return true;
        isDecided &&= verdict === false;
      }
    }
    return isDecided ? false : undefined;
  },
  load: async () => (await import('./file/ts-extractor')).createTsExtractor,
};

function hasRun(bytes: Uint8Array, start: number, stride: number): boolean | undefined {
  const count = start <= stride - PACKET_BYTES ? RUN_AT_START : RUN_AFTER_JUNK;
  for (let at = start; at < start + count * stride; at += stride) {
    if (at + 3 >= bytes.length) return undefined;
    // Every packet has a payload or an adaptation field, which a run of the letter G has not.
    if (bytes[at] !== SYNC_BYTE || (bytes[at + 3]! & 0x30) === 0) return false;
  }
  // Constant audio frames can be 192 bytes long too, but they have no continuity counter.
  for (let at = start + stride; at < start + count * stride; at += stride) {
    if ([1, 2, 3].some((i) => bytes[at + i] !== bytes[start + i])) return true;
  }
  return false;
}
