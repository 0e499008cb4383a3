import type { ByteReader } from '../io/byte-reader';
import { malformed } from '../io/malformed';
import { fullBoxReader, type Box } from './boxes';

/** The parts of an elementary stream descriptor (ISO/IEC 14496-1, 7.2.6.5) that identify a codec. */
export interface StreamDescriptor {
  readonly objectType: number;
  readonly decoderInfo: Uint8Array | undefined;
}

const TAG_STREAM: number = 3;
const TAG_DECODER_CONFIG: number = 4;
const TAG_DECODER_INFO: number = 5;

/** Reads an `esds` box. */
export function readEsds(esds: Box): StreamDescriptor {
  const reader = fullBoxReader(esds);
  const hasStream = reader.uint8() === TAG_STREAM;
  readSize(reader);
  const flags = reader.skip(2).uint8();
  if (flags & 0x80) reader.skip(2); // the stream that it depends on
  if (flags & 0x40) reader.skip(reader.uint8()); // URL
  if (flags & 0x20) reader.skip(2); // clock reference
  if (!hasStream || reader.uint8() !== TAG_DECODER_CONFIG) throw malformed('the esds box names no codec');
  readSize(reader);
  const objectType = reader.uint8();
  reader.skip(12);
  const hasInfo = reader.bytesLeft > 0 && reader.uint8() === TAG_DECODER_INFO;
  return { objectType, decoderInfo: hasInfo ? reader.bytes(readSize(reader)) : undefined };
}

function readSize(reader: ByteReader): number {
  let size = 0;
  for (let i = 0, byte = 0x80; i < 4 && byte & 0x80; i++) {
    byte = reader.uint8();
    size = (size << 7) | (byte & 0x7f);
  }
  return size;
}
