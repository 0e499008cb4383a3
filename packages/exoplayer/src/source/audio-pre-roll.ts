import type { Format } from '@exoweb/common';

/** What a decoder must be fed before a packet, for that packet to sound as it does in unbroken decoding. */
export interface PreRoll {
  readonly durationUs: number;
  readonly packetCount: number;
  /** Payload that the earliest of those packets may borrow from packets earlier still. */
  readonly reservoirBytes: number;
}

/** The most of an MP3 frame that is not payload: header, CRC and side information. */
export const MP3_FRAME_OVERHEAD_BYTES: number = 38;

const NONE: PreRoll = { durationUs: 0, packetCount: 0, reservoirBytes: 0 };
const OPUS: PreRoll = { ...NONE, durationUs: 80_000 };
const MP3: PreRoll = { ...NONE, packetCount: 2, reservoirBytes: 511 };
/** Spectral band replication keeps filter state and parameters over several frames. */
const HE_AAC: PreRoll = { ...NONE, packetCount: 8 };
/** AAC, Vorbis and AC-3 overlap each block with the last, and a decoder may give nothing for its first packet. */
const OVERLAPPED: PreRoll = { ...NONE, packetCount: 2 };

/** The pre-roll for samples in `format`. Only audio has any. */
export function getPreRoll({ type, codec }: Format): PreRoll {
  if (type !== 'audio' || /^(flac|alac|pcm-|ulaw|alaw)/.test(codec)) return NONE;
  if (codec === 'opus') return OPUS;
  if (/^(mp3|mp4a\.(40\.34|69|6b))$/i.test(codec)) return MP3;
  return /^mp4a\.40\.(0?5|29)$/.test(codec) ? HE_AAC : OVERLAPPED;
}
