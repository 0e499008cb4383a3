import type { ContentType, Representation } from '../mpd/model';

/** Stands for a codec that only the media can tell. */
export const UNKNOWN_CODEC: string = 'unknown';

const AUDIO: RegExp =
  /^(?:mp4a|mp3|[ae]c-3|ac-4|opus|flac|alac|vorbis|dts[cehlx]|mh[am][12]|apac|iamf|[if]pcm)(?:\.|$)/;
const TEXT: RegExp = /^(?:stpp|wvtt|c608|c708)(?:\.|$)/;
/** Decoders cannot be asked about these without a profile, or without the headers that are in the media. */
const INCOMPLETE: RegExp = /^(?:avc[1-4]|hvc1|hev1|av0?1|vp09|mp4a(?:\.40)?|vorbis|flac)$/;
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^mp4a\.(?:40\.34|69|6b)$/i, 'mp3'],
  [/^mp4a\.a5$/i, 'ac-3'],
  [/^(?:mp4a\.a6|ec\+3)$/i, 'ec-3'],
  [/^mp4a\.ad$/i, 'opus'],
  [/^vp9(?:\.0)?$/i, 'vp09.00.10.08'],
  [/^vp9\.2$/i, 'vp09.02.10.10'],
  [/^vp8\.0$/i, 'vp8'],
];

/** The codec of a representation's track of one type, as its Format spells it, if the manifest lists one. */
export function findCodec(type: ContentType, { codecs = '', mimeType = '' }: Representation): string | undefined {
  if (type === 'image') return mimeType === 'image/jpg' ? 'image/jpeg' : mimeType;
  const all = codecs.split(',').map(normalize).filter(Boolean);
  if (type === 'text') {
    if (mimeType === 'text/vtt') return 'webvtt';
    if (mimeType === 'application/x-subrip') return 'subrip';
    if (mimeType.endsWith('xml')) return 'ttml';
    return all.includes('wvtt') ? 'wvtt' : all.includes('c608') ? 'cea-608' : 'ttml';
  }
  const codec =
    all.find((each) => !TEXT.test(each) && AUDIO.test(each) === (type === 'audio')) ??
    (type === 'audio' && mimeType.startsWith('audio/') ? all[0] : undefined);
  return codec && INCOMPLETE.test(codec) ? UNKNOWN_CODEC : codec;
}

function normalize(written: string): string {
  const codec = written.trim();
  const alias = ALIASES.find(([pattern]) => pattern.test(codec));
  return alias?.[1] ?? codec.replace(/^[^.]*/, (name) => name.toLowerCase()).replace(/^mp4a\.40\.0(?=\d)/, 'mp4a.40.');
}
