import type { FlacStreamInfo } from '../codecs/flac';
import { BitReader } from '../io/bit-reader';
import { malformed, unlessMalformed } from '../io/malformed';
import type { FrameHeader } from './frame-header';

/**
 * Finds the length in bytes of the frame that starts `bytes` by walking its subframes (RFC 9639, section 9.2), or
 * returns `undefined` if they are cut short or not valid. It is slow, and for frames that no header follows.
 */
export function measureFrame(bytes: Uint8Array, header: FrameHeader, info: FlacStreamInfo): number | undefined {
  return unlessMalformed(() => {
    const bits = new BitReader(bytes);
    bits.skip(header.byteLength * 8);
    for (let channel = 0; channel < info.channelCount; channel++) {
      skipSubframe(bits, header.blockFrames, info.bitsPerSample + (channel === header.sideChannel ? 1 : 0));
    }
    bits.readBytes(2);
    return bytes.length - bits.bitsLeft / 8;
  });
}

function skipSubframe(bits: BitReader, blockFrames: number, fullDepth: number): void {
  const type = bits.read(7);
  const depth = fullDepth - (bits.readFlag() ? readUnary(bits) + 1 : 0);
  const isFixed = type >= 8 && type <= 12;
  const isLinear = type >= 32 && type < 64;
  if (depth <= 0 || !(type <= 1 || isFixed || isLinear)) throw malformed('a FLAC subframe is not valid');
  if (type <= 1) return bits.skip(type === 0 ? depth : depth * blockFrames);
  const order = isFixed ? type - 8 : type - 31;
  bits.skip(order * depth);
  if (isLinear) bits.skip(5 + order * (bits.read(4) + 1));
  skipResidual(bits, blockFrames, order);
}

function skipResidual(bits: BitReader, blockFrames: number, order: number): void {
  const parameterBits = 4 + bits.read(2);
  const partitionCount = 1 << bits.read(4);
  const partitionFrames = blockFrames / partitionCount;
  if (parameterBits > 5 || !Number.isInteger(partitionFrames) || partitionFrames < order) {
    throw malformed('a FLAC residual is not valid');
  }
  for (let partition = 0; partition < partitionCount; partition++) {
    const count = partitionFrames - (partition === 0 ? order : 0);
    const parameter = bits.read(parameterBits);
    if (parameter === (1 << parameterBits) - 1) {
      bits.skip(count * bits.read(5));
      continue;
    }
    for (let i = 0; i < count; i++) {
      readUnary(bits);
      bits.skip(parameter);
    }
  }
}

function readUnary(bits: BitReader): number {
  let zeros = 0;
  while (!bits.readFlag()) zeros++;
  return zeros;
}
