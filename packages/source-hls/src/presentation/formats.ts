import type { ColorInfo, Format } from '@exoweb/common';
import type { Rendition } from '../playlist/multivariant-playlist';
import type { Candidate } from './choose-variants';

/** What sound is taken for when the playlist does not say. The media corrects it. */
const GUESSED_AUDIO_CODEC: string = 'mp4a.40.2';

const COLORS: ReadonlyMap<string | undefined, ColorInfo> = new Map([
  ['PQ', { primaries: 9, transfer: 16, matrix: 9 }],
  ['HLG', { primaries: 9, transfer: 18, matrix: 9 }],
]);

const ROLES: ReadonlyMap<string, string> = new Map([
  ['public.accessibility.describes-video', 'description'],
  ['public.accessibility.transcribes-spoken-dialog', 'caption'],
  ['public.accessibility.describes-music-and-sound', 'caption'],
  ['public.accessibility.enhances-speech-intelligibility', 'enhanced-audio-intelligibility'],
  ['public.easy-to-read', 'easyreader'],
  ['public.auxiliary-content', 'supplementary'],
  ['public.translation.dubbed', 'dub'],
]);

/** What a rendition says of its track for people and for track selection. */
export function describeRendition(rendition: Rendition | undefined): Partial<Format> {
  if (!rendition) return {};
  const { name, language, isDefault, isForced, characteristics, channelCount, sampleRate } = rendition;
  const roles = [...new Set(characteristics.flatMap((each) => ROLES.get(each) ?? []))];
  return {
    label: name,
    language: language === 'und' ? undefined : language,
    isDefault,
    isForced: isForced || undefined,
    roles: roles.length > 0 ? roles : undefined,
    channelCount,
    sampleRate,
  };
}

/** The pictures of a variant. */
export function toVideoFormat(variant: Candidate, codec: string): Format {
  const { bandwidth, averageBandwidth, width, height, frameRate, videoRange } = variant;
  const color = COLORS.get(videoRange);
  return { type: 'video', codec, bitrate: bandwidth ?? averageBandwidth, width, height, frameRate, color };
}

/** The codec of a variant's sound, or of one of its renditions. CODECS lists those of the whole group, in no order. */
export function getAudioCodec(variant: Candidate | undefined, rendition?: Rendition): string {
  const codecs = variant?.audio ?? [];
  const channelCount = rendition?.channelCount;
  const fitting = channelCount && codecs.find((codec) => /^[ae]c-/.test(codec) === channelCount > 2);
  return fitting || (variant?.playableAudio[0] ?? codecs[0] ?? GUESSED_AUDIO_CODEC);
}

/** Closed captions, which are in the video. */
export function toCaptionFormat(rendition: Rendition): Format {
  const id = rendition.instreamId!;
  const codec = id.startsWith('CC') ? 'cea-608' : 'cea-708';
  return { ...describeRendition(rendition), type: 'text', codec, id, captionChannel: Number(id.replace(/\D+/, '')) };
}
