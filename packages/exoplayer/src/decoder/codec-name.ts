import { PlaybackError, type Format, type MediaItem } from '@exoweb/common';
import { describeProtection } from '../drm/describe-protection';

// The first match wins, so the MPEG-4 object types that are not AAC come before `mp4a`.
const CODEC_NAMES: readonly (readonly [pattern: RegExp, name: string])[] = [
  [/^avc[13]/, 'H.264'],
  [/^(hvc1|hev1)/, 'HEVC'],
  [/^(vvc1|vvi1)/, 'VVC'],
  [/^(dvh[1e]|dva[1v]|dav1)/, 'Dolby Vision'],
  [/^vp0?8/, 'VP8'],
  [/^vp0?9/, 'VP9'],
  [/^av01/, 'AV1'],
  [/^mp4v/, 'MPEG-4 Visual'],
  [/^(mp3|mp4a\.(69|6b|40\.34)$)/, 'MP3'],
  [/^(ac-3|mp4a\.a5)/, 'AC-3'],
  [/^(ec-3|mp4a\.a6)/, 'E-AC-3'],
  [/^ac-4/, 'AC-4'],
  [/^mp4a\.(40|6[678])/, 'AAC'],
  [/^opus/, 'Opus'],
  [/^vorbis/, 'Vorbis'],
  [/^flac/, 'FLAC'],
  [/^alac/, 'ALAC'],
  [/^dts/, 'DTS'],
  [/^pcm-/, 'PCM'],
];

/** Names a format's codec for a message, such as `HEVC (hvc1.1.6.L93.B0)`. An unknown codec is given as it is. */
export function describeCodec({ codec }: Pick<Format, 'codec'>): string {
  const lowerCase = codec.toLowerCase();
  const name = CODEC_NAMES.find(([pattern]) => pattern.test(lowerCase))?.[1];
  if (name === undefined) return codec;
  return name.toLowerCase() === lowerCase ? name : `${name} (${codec})`;
}

/** Names an item for a message by its file name. The query is left out, as it may hold a token. */
export function describeItem({ uri }: MediaItem): string {
  if (/^data:/i.test(uri)) return 'a data: URI';
  const path = uri.replace(/[?#].*/s, '');
  return path.split('/').findLast((part) => part !== '') ?? uri;
}

/** The error for a format that no decoder takes: `drm-unsupported` if it is encrypted, else `decoder-unsupported`. */
export function unsupportedFormatError(format: Format, mediaItem: MediaItem): PlaybackError {
  const subject = `${describeCodec(format)} in ${describeItem(mediaItem)}`;
  const details = { uri: mediaItem.uri };
  return format.protection
    ? new PlaybackError('drm-unsupported', `${subject} ${describeProtection(format.protection)}`, details)
    : new PlaybackError('decoder-unsupported', `this browser cannot decode ${subject}`, details);
}
