import { isSameStream, MPEG_AUDIO_HEADER_BYTES, readMpegAudioHeader } from '../codecs/mpeg-audio';
import type { ContainerFormat } from '../extractor';
import { id3TagLength } from '../id3/tag-length';

/** How far past the tags the first frame may be. */
const MAX_JUNK_BYTES: number = 128 * 1024;
/** How many headers in a row it takes. After junk there are far more places for chance to strike. */
const RUN_AT_START: number = 3;
const RUN_AFTER_JUNK: number = 8;
const SIGNATURE_BYTES: number = 12;
/** The starts of markup, JSON, playlists and other containers, some of which hold runs of MPEG audio frames. */
const OTHER_CONTENT: RegExp =
  /^(fLaC|OggS|FLV|RIFF.{4}AVI |\0\0.\xba|(\xef\xbb\xbf)?\s*(<[!?a-zA-Z][ -~]|[{[]\s*[{"]|#EXT))/s;

/** MP3, and the other layers of MPEG audio, as a bare run of frames. It has no signature, so try it last. */
export const mp3Format: ContainerFormat = {
  name: 'MP3',
  extensions: ['mp3', 'mp2', 'mp1', 'mpga'],
  mimeTypes: ['audio/mpeg', 'audio/mp3', 'audio/x-mpeg', 'audio/x-mp3'],
  sniff(head: Uint8Array): boolean | undefined {
    let start = 0;
    for (let length = id3TagLength(head); length !== 0; length = id3TagLength(head, start)) {
      if (length === undefined) return undefined;
      start += length;
    }
    const body = head.subarray(start);
    if (body.length < SIGNATURE_BYTES) return undefined;
    if (OTHER_CONTENT.test(String.fromCharCode(...body.subarray(0, SIGNATURE_BYTES)))) return false;
    let isDecided = body.length > MAX_JUNK_BYTES;
    for (let at = body.indexOf(0xff); at >= 0 && at <= MAX_JUNK_BYTES; at = body.indexOf(0xff, at + 1)) {
      const verdict = hasRun(body, at);
      if (verdict) return true;
      isDecided &&= verdict === false;
    }
    return isDecided ? false : undefined;
  },
  load: async () => (await import('./mp3-extractor')).createMp3Extractor,
};

function hasRun(bytes: Uint8Array, start: number): boolean | undefined {
  const first = readMpegAudioHeader(bytes, start);
  // A layer I header starts with 0xffff, of which quiet PCM is full.
  if (first?.layer === 1 && start > 0) return false;
  for (let left = start === 0 ? RUN_AT_START : RUN_AFTER_JUNK, at = start; left > 0; left--) {
    if (at + MPEG_AUDIO_HEADER_BYTES > bytes.length) return undefined;
    const header = readMpegAudioHeader(bytes, at);
    if (!first || !header || !isSameStream(first, header)) return false;
    at += header.byteLength;
  }
  return true;
}
