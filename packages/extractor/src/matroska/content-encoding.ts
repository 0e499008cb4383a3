import { PlaybackError, type Protection, type Sample } from '@exoweb/common';
import { EbmlError, MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';
import { inflate } from './inflate';

/** A frame as its codec knows it. */
export type Frame = Pick<Sample, 'data' | 'encryption'>;

/** What a track's ContentEncodings did to its frames and setup data. */
export interface ContentEncoding {
  /** Each is present if the frames, or the setup data, are compressed. It throws an EbmlError at damage. */
  readonly expandFrame?: Expander;
  readonly expandPrivate?: Expander;
  readonly protection?: Protection & { readonly defaultKeyId: Uint8Array };
}

type Expander = (stored: Uint8Array) => Uint8Array;

const SCOPE_FRAMES: number = 1;
const SCOPE_PRIVATE: number = 2;
const TYPE_ENCRYPTION: number = 1;
const ZLIB: number = 0;
const HEADER_STRIPPING: number = 3;
const AES: number = 5;
const AES_CTR: number = 1;
// Real ones are a few bytes. Each is copied for every frame, so a large one would multiply the size of the file.
const MAX_STRIPPED_BYTES: number = 256;
const MAX_INFLATED_BYTES: number = 8 * 1024 * 1024;

const SIGNAL_ENCRYPTED: number = 1;
const SIGNAL_PARTITIONED: number = 2;
const IV_BYTES: number = 8;

/** Reads a TrackEntry's ContentEncodings. Throws `container-unsupported` for one that cannot be undone. */
export function readContentEncoding(entry: MasterElement): ContentEncoding {
  let result: ContentEncoding = {};
  let count = 0;
  for (const encoding of entry.master(Id.ContentEncodings)?.masters(Id.ContentEncoding) ?? []) {
    if (++count > 1) throw new PlaybackError('container-unsupported', 'it has more than one content encoding');
    result =
      encoding.uint(Id.ContentEncodingType) === TYPE_ENCRYPTION ? readEncryption(encoding) : readCompression(encoding);
  }
  return result;
}

/** Undoes the encoding of a stored frame. Throws an EbmlError if it is damaged. */
export function decodeFrame(stored: Uint8Array, { expandFrame, protection }: ContentEncoding): Frame {
  if (protection) return splitEncryptionHeader(stored, protection.defaultKeyId);
  return { data: expandFrame ? expandFrame(stored) : stored };
}

/** Puts a header that is stored apart back in front of `rest`. */
export function restoreHeader(header: Uint8Array, rest: Uint8Array): Uint8Array {
  const whole = new Uint8Array(header.length + rest.length);
  whole.set(header);
  whole.set(rest, header.length);
  return whole;
}

function readCompression(encoding: MasterElement): ContentEncoding {
  const expand = readExpander(encoding.master(Id.ContentCompression));
  const scope = encoding.uint(Id.ContentEncodingScope) ?? SCOPE_FRAMES;
  return {
    expandFrame: scope & SCOPE_FRAMES ? expand : undefined,
    expandPrivate: scope & SCOPE_PRIVATE ? expand : undefined,
  };
}

function readExpander(compression: MasterElement | undefined): Expander | undefined {
  const algorithm = compression?.uint(Id.ContentCompAlgo) ?? ZLIB;
  if (algorithm === ZLIB) return (stored) => (stored.length > 0 ? inflate(stored, MAX_INFLATED_BYTES) : stored);
  if (algorithm !== HEADER_STRIPPING) {
    const name = ['bzip2', 'LZO'][algorithm - 1] ?? `algorithm ${algorithm}`;
    throw new PlaybackError('container-unsupported', `it is compressed with ${name}`);
  }
  const header = compression?.bytes(Id.ContentCompSettings);
  if (header && header.length > MAX_STRIPPED_BYTES) {
    throw new PlaybackError('container-unsupported', `its stripped header is over ${MAX_STRIPPED_BYTES} bytes`);
  }
  return header && ((stored): Uint8Array => restoreHeader(header, stored));
}

function readEncryption(encoding: MasterElement): ContentEncoding {
  const encryption = encoding.master(Id.ContentEncryption);
  const keyId = encryption?.bytes(Id.ContentEncKeyID);
  const mode = encryption?.master(Id.ContentEncAESSettings)?.uint(Id.AESSettingsCipherMode) ?? AES_CTR;
  if (!keyId || encryption?.uint(Id.ContentEncAlgo) !== AES || mode !== AES_CTR) {
    throw new PlaybackError('drm-unsupported', "it is encrypted, and not with WebM's AES-CTR");
  }
  return { protection: { scheme: 'webm', defaultKeyId: keyId } };
}

// The WebM Encryption specification: a signal byte, then an IV if encrypted, then partition offsets if partitioned.
function splitEncryptionHeader(stored: Uint8Array, keyId: Uint8Array): Frame {
  const signal = stored[0] ?? 0;
  if (!(signal & SIGNAL_ENCRYPTED)) return { data: stored.subarray(1) };
  const isPartitioned = (signal & SIGNAL_PARTITIONED) !== 0;
  const ivEnd = 1 + IV_BYTES;
  const offsetCount = isPartitioned ? (stored[ivEnd] ?? 0) : 0;
  const dataOffset = isPartitioned ? ivEnd + 1 + 4 * offsetCount : ivEnd;
  if (dataOffset > stored.length) throw new EbmlError('invalid-block', 'an encryption header is cut short');
  const iv = stored.subarray(1, ivEnd);
  const data = stored.subarray(dataOffset);
  if (!isPartitioned) return { data, encryption: { keyId, iv } };

  const view = new DataView(stored.buffer, stored.byteOffset + ivEnd + 1);
  const boundary = (i: number): number => (i < 0 ? 0 : i < offsetCount ? view.getUint32(4 * i) : data.length);
  const subsamples = Array.from({ length: (offsetCount >> 1) + 1 }, (_, i) => ({
    clearBytes: boundary(2 * i) - boundary(2 * i - 1),
    encryptedBytes: boundary(2 * i + 1) - boundary(2 * i),
  }));
  if (subsamples.some(({ clearBytes, encryptedBytes }) => clearBytes < 0 || encryptedBytes < 0)) {
    throw new EbmlError('invalid-block', 'the partitions of an encrypted frame are out of order');
  }
  return { data, encryption: { keyId, iv, subsamples } };
}
