import { parseVorbisIdentification, type VorbisHeaders } from './vorbis';

const MODE_BITS: number = 41;
const MODE_COUNT_BITS: number = 6;

/** Tells how many frames each packet of a stream stands for, which depends on the packet before it. */
export class VorbisPacketCounter {
  readonly #blockFramesByMode: readonly number[];
  readonly #modeMask: number;
  readonly #shortBlockFrames: number;
  #previousBlockFrames: number | undefined;

  /** Throws as `parseVorbisIdentification` does. */
  constructor({ identification, setup }: VorbisHeaders) {
    const { shortBlockFrames, longBlockFrames } = parseVorbisIdentification(identification);
    this.#blockFramesByMode = readLongBlockFlags(setup).map((isLong) => (isLong ? longBlockFrames : shortBlockFrames));
    this.#shortBlockFrames = shortBlockFrames;
    this.#modeMask = 2 ** (32 - Math.clz32(this.#blockFramesByMode.length - 1)) - 1;
  }

  /**
   * How many frames the next packet takes up, or `undefined` if it is not audio. The first packet after a reset only
   * primes a decoder. It is counted as if the one before were like it, which is right at the start of a stream.
   */
  next(packet: Uint8Array): number | undefined {
    const first = packet[0];
    if (first === undefined || first & 1) return undefined;
    const blockFrames = this.#blockFramesByMode[(first >> 1) & this.#modeMask];
    if (blockFrames === undefined) return undefined;
    const previous = this.#previousBlockFrames ?? blockFrames;
    this.#previousBlockFrames = blockFrames;
    return (previous + blockFrames) / 4;
  }

  /** The nearest count of frames from the start of the stream at which the next packet can begin. */
  nearestStart(frame: number): number {
    // Packets meet at the centres of blocks. Those are half a short block apart, and a quarter out after a long one.
    const step = this.#shortBlockFrames / 2;
    const phase = (this.#previousBlockFrames ?? 0) > this.#shortBlockFrames ? step / 2 : 0;
    return phase + Math.round((frame - phase) / step) * step;
  }

  /** Says that the next packet does not follow the last. */
  reset(): void {
    this.#previousBlockFrames = undefined;
  }
}

// The modes end the setup header, and each has 32 bits that must be zero. Reading them backwards from the framing bit
// spares a parse of all the codebooks, floors and residues in front of them.
function readLongBlockFlags(setup: Uint8Array): boolean[] {
  const bitsAt = (position: number, count: number): number => {
    let value = 0;
    for (let bit = position + count - 1; bit >= position; bit--)
      value = value * 2 + ((setup[bit >> 3]! >> (bit & 7)) & 1);
    return value;
  };
  const lastByte = setup.findLastIndex((byte) => byte !== 0);
  const framingBit = lastByte * 8 + 31 - Math.clz32(setup[lastByte] ?? 0);
  const flags: boolean[] = [];
  let modeCount = 0;
  for (let mode = framingBit - MODE_BITS; mode >= MODE_COUNT_BITS && flags.length < 64; mode -= MODE_BITS) {
    if (bitsAt(mode + 1, 32) !== 0 || bitsAt(mode + 33, 8) > 63) break;
    flags.push(bitsAt(mode, 1) === 1);
    if (bitsAt(mode - MODE_COUNT_BITS, MODE_COUNT_BITS) + 1 === flags.length) modeCount = flags.length;
  }
  return flags.slice(0, modeCount).reverse();
}
