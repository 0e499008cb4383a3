import type { Variant } from '../playlist/multivariant-playlist';

/** Stands for a codec that only the media can tell. */
export const UNKNOWN_CODEC: string = 'unknown';

const VIDEO: RegExp = /^(?:avc[1-4]|hvc1|hev1|dv(?:h1|he|a1|av)|dav1|av01|vp0?[89]|vvc1|vvi1|mp4v|mjpg)(?:\.|$)/;
const AUDIO: RegExp =
  /^(?:mp4a|mp3|[ae]c-3|ac-4|opus|flac|alac|vorbis|dts[cehlx]|mh[am][12]|apac|iamf|[if]pcm)(?:\.|$)/;
const TEXT: RegExp = /^(?:stpp|wvtt|c608|c708)(?:\.|$)/;
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^mp4a\.(?:40\.34|69|6b)$/i, 'mp3'],
  [/^mp4a\.a5$/i, 'ac-3'],
  [/^(?:mp4a\.a6|ec\+3)$/i, 'ec-3'],
  [/^mp4a\.ad$/i, 'opus'],
];

/** The CODECS of a variant by what they are for, as WebCodecs spells them. */
export interface Codecs {
  readonly video: string | undefined;
  readonly audio: readonly string[];
  readonly text: readonly string[];
  /** Whether there are codecs, and each is of a known kind. */
  readonly areKnown: boolean;
}

/** Sorts the CODECS of a variant. */
export function sortCodecs(variant: Variant): Codecs {
  const all = variant.codecs.map(normalizeCodec);
  const [video, audio, text] = [VIDEO, AUDIO, TEXT].map((kind) => all.filter((codec) => kind.test(codec)));
  const areKnown = all.length > 0 && video!.length + audio!.length + text!.length === all.length;
  return { video: video![0], audio: audio!, text: text!, areKnown };
}

/** The video codec of SUPPLEMENTAL-CODECS, without its brands. */
export function getSupplementalCodec({ supplementalCodecs }: Variant): string | undefined {
  return supplementalCodecs.map((entry) => normalizeCodec(entry.split('/', 1)[0]!)).find((codec) => VIDEO.test(codec));
}

/** A codec without its profile and level. */
export function familyOf(codec: string | undefined): string | undefined {
  return codec?.split('.', 1)[0];
}

function normalizeCodec(codec: string): string {
  const alias = ALIASES.find(([pattern]) => pattern.test(codec));
  if (alias) return alias[1];
  // Early versions of iOS took the profile and level in decimal.
  const old = /^(avc[13])\.(\d{2,3})\.(\d{1,2})$/i.exec(codec);
  const hex = (decimal: string): string => Number(decimal).toString(16).padStart(2, '0');
  if (old) return `${old[1]!.toLowerCase()}.${hex(old[2]!)}00${hex(old[3]!)}`;
  return codec.replace(/^[^.]*/, (name) => name.toLowerCase()).replace(/^mp4a\.40\.0(?=\d)/, 'mp4a.40.');
}
