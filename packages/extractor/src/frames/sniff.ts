import { readAc3Header } from '../codecs/ac3-header';
import { ADTS_HEADER_BYTES, readAdtsHeader } from '../codecs/adts-header';
import { readMpegAudioHeader } from '../codecs/mpeg-audio';
import { id3TagLength } from '../id3/tag-length';

type HeaderReader = (bytes: Uint8Array, offset: number) => { byteLength: number; sampleRate?: number } | undefined;

const MAX_JUNK_BYTES: number = 128 * 1024;
const MAX_TAGS_IN_RUN: number = 4;
const SIGNATURE_BYTES: number = 12;
/** The starts of markup, JSON and playlists, and of containers that may hold runs of frames. */
const OTHER_CONTENT: RegExp =
  /^(fLaC|OggS|FLV|RIF[FX]|RF64|BW64|.E\xdf\xa3|.{4}ftyp|\0\0.\xba|(\xef\xbb\xbf)?\s*(<[!?a-zA-Z][ -~]|[{[]\s*[{"]|#EXT))/s;
const READERS: readonly HeaderReader[] = [
  readAdtsHeader,
  readAc3Header,
  readMpegAudioHeader,
  (bytes, offset): ReturnType<HeaderReader> => (bytes[offset] === 0x47 ? { byteLength: 188 } : undefined),
];

/**
 * Whether the first run of frames in `head` is one that `wanted` reads. It looks for MPEG audio and transport packets as
 * well, so it says no to those as soon as their own sniffers can say yes.
 */
export function startsWithFrames(head: Uint8Array, wanted: HeaderReader): boolean | undefined {
  const start = skipTags(head, 0);
  if (start + SIGNATURE_BYTES > head.length) return undefined;
  const signature = String.fromCharCode(...head.subarray(start, start + SIGNATURE_BYTES));
  if (OTHER_CONTENT.test(signature)) return false;
  let isDecided = true;
  for (let at = start; at <= start + MAX_JUNK_BYTES; at++) {
    const byte = head[at];
    if (byte === undefined) return undefined;
    if (byte !== 0xff && byte !== 0x0b && byte !== 0x47) continue;
    for (const read of READERS) {
      // After junk there are far more places for chance to strike.
      const verdict = hasRun(head, at, read, at === start ? 3 : 6);
      if (verdict) return read === wanted;
      isDecided &&= verdict === false;
    }
  }
  return isDecided ? false : undefined;
}

function hasRun(bytes: Uint8Array, at: number, read: HeaderReader, count: number): boolean | undefined {
  for (let rate: number | undefined; count > 0; count--) {
    if (at + ADTS_HEADER_BYTES > bytes.length) return undefined;
    const header = read(bytes, at);
    if (!header || header.sampleRate !== (rate ??= header.sampleRate)) return false;
    at = skipTags(bytes, at + header.byteLength, MAX_TAGS_IN_RUN);
  }
  return true;
}

/** The offset after any ID3 tags at `offset`. Infinity if that is not clear yet. */
function skipTags(bytes: Uint8Array, offset: number, maxCount: number = Infinity): number {
  for (let length; maxCount-- > 0 && (length = id3TagLength(bytes, offset)) !== 0; offset += length) {
    if (length === undefined) return Infinity;
  }
  return offset;
}
