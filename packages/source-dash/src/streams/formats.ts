import type { Format, TrackType } from '@exoweb/common';
import type { AdaptationSet, CaptionService, Representation } from '../mpd/model';
import { findCodec, UNKNOWN_CODEC } from './codecs';
import { toProtection } from './protection';

const ROLE_SCHEME: string = 'urn:mpeg:dash:role:2011';
const AUDIO_PURPOSE_SCHEME: string = 'urn:tva:metadata:cs:audiopurposecs:2007';

/** A representation, with the set that it is in. */
export interface Member {
  readonly set: AdaptationSet;
  readonly representation: Representation;
}

/** The main track of a representation, whose set is of a known type. */
export function toFormat({ set, representation }: Member): Format {
  const { id, bandwidth, width, height, frameRate, pixelAspectRatio, color, tiles } = representation;
  const { sampleRate, channelCount } = representation;
  const type = set.type as TrackType;
  const roles = rolesOf(set);
  return withoutUnknowns({
    type,
    codec: findCodec(set.type, representation) ?? UNKNOWN_CODEC,
    id,
    label: set.label,
    language: languageOf(set),
    isDefault: roles.includes('main') || undefined,
    isForced: (type === 'text' && roles.includes('forced-subtitle')) || undefined,
    roles: roles.length > 0 ? roles : undefined,
    bitrate: bandwidth,
    protection: type === 'text' || type === 'image' ? undefined : toProtection(representation.contentProtections),
    ...(type === 'video' && { width, height, frameRate, pixelAspectRatio, color }),
    ...(type === 'audio' && { sampleRate, channelCount }),
    ...(type === 'image' && { width, height, tileColumns: tiles?.columns, tileRows: tiles?.rows }),
  });
}

/** The other tracks that the manifest says are in the segments of a stream. */
export function toMuxedFormats(members: readonly Member[]): Format[] {
  const { set, representation } = members[0]!;
  const formats: Format[] = [];
  if (set.type === 'video') {
    const codec = findCodec('audio', representation);
    const { sampleRate, channelCount, contentProtections } = representation;
    const protection = toProtection(contentProtections);
    if (codec) formats.push({ type: 'audio', codec, language: languageOf(set), sampleRate, channelCount, protection });
    const captions = [...new Set(members.map((member) => member.set))].flatMap((each) => each.captions);
    formats.push(...new Map(captions.map(toCaptionFormat).map((format) => [format.id, format])).values());
  }
  if (members.some((member) => member.representation.inbandEventStreams.length > 0)) {
    formats.push({ type: 'metadata', codec: 'emsg', id: 'emsg' });
  }
  return formats.map(withoutUnknowns);
}

function toCaptionFormat({ standard, channel, language }: CaptionService): Format {
  const id = `${standard === 'cea-608' ? 'CC' : 'SERVICE'}${channel}`;
  return { type: 'text', codec: standard, id, language, captionChannel: channel };
}

function languageOf({ language }: AdaptationSet): string | undefined {
  return language === 'und' ? undefined : language;
}

function rolesOf({ type, roles, accessibility }: AdaptationSet): string[] {
  const names = [...roles, ...accessibility].flatMap(({ schemeIdUri, value }): string[] => {
    const scheme = schemeIdUri.toLowerCase();
    if (scheme === ROLE_SCHEME && value) return [value === 'forced_subtitle' ? 'forced-subtitle' : value];
    if (scheme !== AUDIO_PURPOSE_SCHEME) return [];
    // 1 is for those who cannot see well, and 2 for those who cannot hear well.
    if (value === '2') return [type === 'text' ? 'caption' : 'enhanced-audio-intelligibility'];
    return value === '1' ? ['description'] : [];
  });
  return [...new Set(names)];
}

function withoutUnknowns(format: Format): Format {
  return Object.fromEntries(Object.entries(format).filter(([, value]) => value !== undefined)) as unknown as Format;
}
