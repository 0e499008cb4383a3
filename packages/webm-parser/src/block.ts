import { EbmlError } from './ebml-error';
import { readVint, vintLength } from './vint';

/** The content of a SimpleBlock or Block element (RFC 9559, section 10). */
export interface Block {
  readonly trackNumber: number;
  /** Ticks from the Timestamp of the Cluster. It may be negative. */
  readonly relativeTimestamp: number;
  /** Set only in a SimpleBlock. A Block is a keyframe if its BlockGroup has no ReferenceBlock. */
  readonly isKeyframe: boolean;
  /** Whether the frames are to be decoded but not shown. */
  readonly isInvisible: boolean;
  /** Set only in a SimpleBlock: whether the frames can be dropped without harm to others. */
  readonly isDiscardable: boolean;
  /** One frame, or up to 256 if the block is laced. They are views of the input. */
  readonly frames: readonly Uint8Array[];
}

const LACING_MASK: number = 0x06;
const XIPH_LACING: number = 0x02;
const FIXED_LACING: number = 0x04;

/** Reads the data of a SimpleBlock or Block. Throws `invalid-block` if it is damaged. */
export function parseBlock(data: Uint8Array): Block {
  const numberLength = checkedVintLength(data, 0);
  const bodyOffset = numberLength + 3;
  if (bodyOffset > data.length) throw new EbmlError('invalid-block', 'a block is shorter than its header');
  const flags = data[numberLength + 2]!;
  const lacing = flags & LACING_MASK;
  return {
    trackNumber: readVint(data, 0, numberLength),
    relativeTimestamp: ((data[numberLength]! << 24) >> 16) | data[numberLength + 1]!,
    isKeyframe: (flags & 0x80) !== 0,
    isInvisible: (flags & 0x08) !== 0,
    isDiscardable: (flags & 0x01) !== 0,
    frames: lacing === 0 ? [data.subarray(bodyOffset)] : splitLace(data, bodyOffset, lacing),
  };
}

function splitLace(data: Uint8Array, bodyOffset: number, lacing: number): Uint8Array[] {
  if (bodyOffset >= data.length) throw badLacing();
  const count = data[bodyOffset]! + 1;
  let offset = bodyOffset + 1;
  const equalSize = (data.length - offset) / count;
  if (lacing === FIXED_LACING && !Number.isInteger(equalSize)) throw badLacing();

  // The last frame has no size of its own: it takes what is left.
  const sizes: number[] = [];
  for (let i = 0; i < count - 1; i++) {
    if (lacing === FIXED_LACING) {
      sizes.push(equalSize);
    } else if (lacing === XIPH_LACING) {
      let size = 0;
      for (; data[offset] === 255; offset++) size += 255;
      if (offset >= data.length) throw badLacing();
      sizes.push(size + data[offset++]!);
    } else {
      // After the first, each size is a signed difference from the one before.
      const length = checkedVintLength(data, offset);
      const value = readVint(data, offset, length);
      sizes.push(i === 0 ? value : sizes[i - 1]! + value - (2 ** (7 * length - 1) - 1));
      offset += length;
    }
  }

  const frames = sizes.map((size) => {
    if (size < 0 || offset + size > data.length) throw badLacing();
    return data.subarray(offset, (offset += size));
  });
  frames.push(data.subarray(offset));
  return frames;
}

function checkedVintLength(data: Uint8Array, offset: number): number {
  const length = vintLength(data[offset] ?? 0);
  if (length > 8 || offset + length > data.length) {
    throw new EbmlError('invalid-block', 'a block has a damaged track number or frame size');
  }
  return length;
}

function badLacing(): EbmlError {
  return new EbmlError('invalid-block', 'the sizes of laced frames do not fit their block');
}
