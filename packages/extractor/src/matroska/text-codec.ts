import type { Format } from '@exoweb/common';
import { readString } from '@exoweb/webm-parser';
import { restoreHeader } from './content-encoding';

/** What a subtitle track's codec id and CodecPrivate tell. */
export interface TextCodec {
  readonly format: Pick<Format, 'codec' | 'description' | 'roles'>;
  /** Whether the subtitles are text, and not pictures or of an unknown kind. */
  readonly isText: boolean;
  /** The data of the sample for a frame and its BlockAdditional. Never a view, which would keep a network chunk alive. */
  toSampleData(frame: Uint8Array, addition: Uint8Array | undefined): Uint8Array;
}

const CODECS: ReadonlyMap<string, TextCodec['format']> = new Map([
  ['S_TEXT/UTF8', { codec: 'subrip-block' }],
  ['S_TEXT/ASCII', { codec: 'subrip-block' }],
  ['S_TEXT/ASS', { codec: 'ssa-block' }],
  ['S_TEXT/SSA', { codec: 'ssa-block' }],
  ['S_ASS', { codec: 'ssa-block' }],
  ['S_SSA', { codec: 'ssa-block' }],
  ['S_TEXT/WEBVTT', { codec: 'webvtt-block' }],
  ['D_WEBVTT/SUBTITLES', { codec: 'webvtt-block' }],
  ['D_WEBVTT/CAPTIONS', { codec: 'webvtt-block', roles: ['caption'] }],
  ['D_WEBVTT/DESCRIPTIONS', { codec: 'webvtt-block', roles: ['description'] }],
]);

/** Any codec that is not text, such as PGS, VobSub or DVB, keeps its Matroska id and its frames as they are. */
export function readTextCodec(codecId: string, codecPrivate: Uint8Array): TextCodec {
  const known = CODECS.get(codecId);
  const copy = known ? copyText : (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);
  return {
    format: { codec: codecId, ...known, ...(codecPrivate.length > 0 && { description: copy(codecPrivate) }) },
    isText: known !== undefined,
    toSampleData: codecId === 'S_TEXT/WEBVTT' ? joinWebVtt : copy,
  };
}

/** Some muxers end text with a zero, and leave junk after it. */
function copyText(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return new Uint8Array(end < 0 ? bytes : bytes.subarray(0, end));
}

/** Matroska keeps a cue's settings and then its id apart from its text, where WebM has them in front, id first. */
function joinWebVtt(frame: Uint8Array, addition: Uint8Array | undefined): Uint8Array {
  const [settings = '', id = ''] = addition ? readString(addition).split(/\r?\n/, 2) : [];
  return restoreHeader(new TextEncoder().encode(`${id}\n${settings}\n`), copyText(frame));
}
