import type { Format, Sample } from '@exoweb/common';

/** Returns the `cc_data` triplets in one video sample, as a flat list of bytes. */
export type CcDataFinder = (sample: Sample) => number[];

const USER_DATA_REGISTERED: number = 4;
/** Country, provider, "GA94" and the type code of captions, from ATSC A/53. */
const ATSC_PREFIX: readonly number[] = [0xb5, 0x00, 0x31, 0x47, 0x41, 0x39, 0x34, 0x03];
/** Captions come early in an SEI, and this spares a scan of one that holds a whole encoder log or picture. */
const MAX_SEI_BYTES: number = 4096;

/** Makes a finder for H.264 or HEVC, with length prefixes if the format has a description and else with start codes. */
export function createCcDataFinder({ codec, description }: Format): CcDataFinder | undefined {
  const isHevc = /^(hvc1|hev1|dvh[1e])/.test(codec);
  if (!isHevc && !/^avc[1-4]/.test(codec)) return undefined;
  const lengthBytes = description?.length ? ((description[isHevc ? 21 : 4] ?? 3) & 3) + 1 : 0;
  let hasFoundAny = false;
  return ({ data, encryption }: Sample): number[] => {
    const triplets: number[] = [];
    if (encryption && !encryption.subsamples) return triplets;
    for (let at = lengthBytes ? 0 : findStartCode(data, 0); at + lengthBytes < data.length;) {
      let length = 0;
      for (let i = 0; i < lengthBytes; i++) length = length * 256 + data[at++]!;
      const type = isHevc ? (data[at]! >> 1) & 0x3f : data[at]! & 0x1f;
      // Finding a slice's end means reading it, which is worth it only for the captions of a second field.
      if (!lengthBytes && !hasFoundAny && type <= (isHevc ? 31 : 5)) break;
      const end = lengthBytes ? at + length : findStartCode(data, at);
      if (isHevc ? type === 39 || type === 40 : type === 6) {
        readSei(data.subarray(at + (isHevc ? 2 : 1), Math.min(end, at + MAX_SEI_BYTES)), triplets);
        hasFoundAny ||= triplets.length > 0;
      }
      at = end;
    }
    return triplets;
  };
}

/** The offset after the next start code, or the length. */
function findStartCode(data: Uint8Array, from: number): number {
  for (let at = data.indexOf(1, from + 2); at >= 0; at = data.indexOf(1, at + 1)) {
    if (data[at - 1] === 0 && data[at - 2] === 0) return at + 1;
  }
  return data.length;
}

function readSei(escaped: Uint8Array, triplets: number[]): void {
  const sei = escaped.filter((byte, i) => byte !== 3 || escaped[i - 1] !== 0 || escaped[i - 2] !== 0);
  let at = 0;
  const readNumber = (): number => {
    let value = 0;
    while (sei[at] === 0xff) value += sei[at++]!;
    return value + (sei[at++] ?? 0);
  };
  while (at + 2 < sei.length) {
    const [type, size] = [readNumber(), readNumber()];
    const payload = sei.subarray(at, (at += size));
    if (type !== USER_DATA_REGISTERED || ATSC_PREFIX.some((byte, i) => payload[i] !== byte)) continue;
    const flags = payload[ATSC_PREFIX.length] ?? 0;
    const data = payload.subarray(ATSC_PREFIX.length + 2);
    const count = flags & 0x40 ? Math.min(flags & 0x1f, Math.floor(data.length / 3)) : 0;
    triplets.push(...data.subarray(0, 3 * count));
  }
}
