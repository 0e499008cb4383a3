/** The first byte of every packet. */
export const SYNC_BYTE: number = 0x47;

/** The size of a packet. */
export const PACKET_BYTES: number = 188;

/** How far apart packets may be: plain, each after a timecode, or each before error correction. */
export const PACKET_STRIDES: readonly number[] = [188, 192, 204];
